package io.plumbline.fit;

import io.plumbline.design.Layout;
import io.plumbline.error.InvalidInputException;
import io.plumbline.frame.Frame;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** What is too large to fit, checked before the pass that would find it out the slow way. */
final class Limits {
    static final int MAX_LEVELS = 5_000;
    static final int MAX_COLUMNS = 10_000;

    /** The square matrices that are alive at once, at most. */
    private static final int DRIVER_MATRICES = 10;

    private static final int TASK_MATRICES = 5;
    private static final long SPARK_ITSELF = 300L << 20;

    private Limits() {}

    static void checkLevels(String factor, Set<String> levels) {
        if (levels.size() > MAX_LEVELS) {
            throw new InvalidInputException(
                    "%s has more than %,d levels, which is the limit for a factor. If it is an identifier, take it out of the formula; if it is a number, convert it; otherwise group its levels.",
                    factor, MAX_LEVELS);
        }
    }

    static long sketchBytes(int width) {
        return (long) Double.BYTES * width * width;
    }

    /** Checks a design against the limit on columns, and against the memory for so many sketches of it. */
    static void checkWidth(Layout layout, int sketches, SparkSession spark) {
        if (layout.width() > MAX_COLUMNS) {
            throw new InvalidInputException(
                    "The design has %,d columns, and the limit is %,d. %s",
                    layout.width() - 1, MAX_COLUMNS, widest(layout));
        }
        long matrix = sketchBytes(layout.width());
        long task =
                (TASK_MATRICES + 3L * (sketches - 1)) * matrix + 3L * Double.BYTES * Frame.CAPACITY * layout.width();
        long driver = (DRIVER_MATRICES + 3L * (sketches - 1)) * matrix;
        SparkConf conf = spark.sparkContext().getConf();
        if (spark.sparkContext().isLocal()) {
            driver = Math.max(driver, task * spark.sparkContext().defaultParallelism());
        } else {
            int tasks = Math.max(1, conf.getInt("spark.executor.cores", 1) / conf.getInt("spark.task.cpus", 1));
            require(
                    layout,
                    task * tasks,
                    (long) spark.sparkContext().executorMemory() << 20,
                    "each executor",
                    "--executor-memory");
        }
        require(
                layout,
                driver,
                Runtime.getRuntime().maxMemory(),
                "the driver",
                "--driver-memory, or PLUMB_MEMORY for bin/plumb");
    }

    private static void require(Layout layout, long needed, long available, String where, String setting) {
        if (needed > Math.max(available - SPARK_ITSELF, available / 4)) {
            throw new InvalidInputException(
                    "A design of %,d columns needs about %,d MB on %s, which has %,d MB. Raise %s, or use fewer columns. %s",
                    layout.width() - 1, (needed + SPARK_ITSELF) >> 20, where, available >> 20, setting, widest(layout));
        }
    }

    private static String widest(Layout layout) {
        return layout.recipe().terms().stream()
                .max(Comparator.comparingInt(layout::size))
                .map(term -> String.format(
                        Locale.ROOT,
                        "The widest term is %s, with %,d.",
                        layout.recipe().label(term),
                        layout.size(term)))
                .orElse("");
    }
}
