package io.plumbline.ml;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Location;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/**
 * Saves and loads a stage's parameters. MLlib's reader refuses a parameter that a stage lacks, so the stage's own folder
 * has only those that every release knows. If any other is set, a folder inside it has them all.
 */
final class StoredParams {
    private static final String ALL = "/params";

    /** Makes a whole stage of one that has only its parameters. */
    interface Completion<T> {
        T complete(T stage, SparkSession spark, String path);
    }

    private StoredParams() {}

    /** A writer of a stage whose parameters every release of it knows. */
    static MLWriter writer(RegressionParams stage, BiConsumer<SparkSession, String> rest) {
        return writer(stage, stage, rest);
    }

    /**
     * A writer of the stage.
     *
     * @param blank one of its class and uid, with defaults for only the parameters that every release knows
     * @param rest writes whatever else the stage has
     */
    static MLWriter writer(RegressionParams stage, RegressionParams blank, BiConsumer<SparkSession, String> rest) {
        return new DefaultParamsWriter(blank) {
            @Override
            public void saveImpl(String path) {
                boolean others = false;
                for (Param<?> param : stage.params()) {
                    if (blank.hasDefault(param)) {
                        copy(param, stage, blank);
                    }
                    others |= stage.isSet(param) && !blank.isSet(param);
                }
                super.saveImpl(path);
                if (others) {
                    DefaultParamsWriter all = new DefaultParamsWriter(stage);
                    all.session(sparkSession());
                    all.saveImpl(path + ALL);
                }
                rest.accept(sparkSession(), qualified(path));
            }
        };
    }

    static <T> MLReader<T> reader(Class<T> type, Completion<T> completion) {
        return new MLReader<>() {
            @Override
            public T load(String path) {
                Location all = Location.of(sparkSession().sessionState().newHadoopConf(), qualified(path) + ALL);
                Object stage = new DefaultParamsReader<>()
                        .session(sparkSession())
                        .load(Failures.explaining(path, all::exists) ? path + ALL : path);
                if (!type.isInstance(stage)) {
                    throw new InvalidInputException(
                            "%s holds a %s, and not a %s. Load it with that class.",
                            path, stage.getClass().getName(), type.getName());
                }
                return completion.complete(type.cast(stage), sparkSession(), qualified(path));
            }
        };
    }

    /** Spark Connect's cache keeps models on the driver's own disk, whatever the default file system is. */
    private static String qualified(String path) {
        return isKeptLocally() ? "file:" + Path.of(path).toAbsolutePath() : path;
    }

    private static boolean isKeptLocally() {
        try {
            Object state = Class.forName("org.apache.spark.ml.util.ReadWriteUtils")
                    .getMethod("localSavingModeState")
                    .invoke(null);
            return state instanceof ThreadLocal<?> local && Boolean.TRUE.equals(local.get());
        } catch (ReflectiveOperationException e) {
            // Releases before 4.1 have no such cache.
            return false;
        }
    }

    private static <T> void copy(Param<T> param, RegressionParams from, RegressionParams to) {
        if (from.isSet(param)) {
            to.set(param, from.getOrDefault(param));
        }
    }
}
