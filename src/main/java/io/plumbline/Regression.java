package io.plumbline;

import io.plumbline.error.Failures;
import io.plumbline.error.InvalidInputException;
import io.plumbline.fit.Run;
import io.plumbline.input.Input;
import io.plumbline.job.Job;
import io.plumbline.job.JobKeys;
import io.plumbline.model.FittedModel;
import io.plumbline.text.Usage;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A linear regression to be fitted. Immutable; its options are the keys of a job file.
 *
 * <pre>{@code
 * LinearModel model = Regression.of("log(price) ~ area + district").option("weights", "units").fit(sales);
 * }</pre>
 *
 * <p>A wrong option, formula or input throws {@link InvalidInputException}, and a failed gate
 * {@link io.plumbline.error.GateFailedException}. The caller's session is never changed.
 */
public final class Regression {
    private final JobKeys keys;

    private Regression(JobKeys keys) {
        this.keys = keys;
    }

    /** A regression with a formula as R writes it, and default options. */
    public static Regression of(String formula) {
        return new Regression(JobKeys.EMPTY).option("formula", formula);
    }

    /** The regression that the text of a job file describes. */
    public static Regression parse(String job) {
        return new Regression(JobKeys.parse(job, "Line"));
    }

    /**
     * This regression with one key set, such as {@code solver} or {@code factors.road.reference}.
     *
     * @param value text, a number, a boolean, a list or a map; null restores the default
     */
    public Regression option(String key, @Nullable Object value) {
        return new Regression(keys.with(key, value));
    }

    /** Checks the options and the formula's syntax, without Spark. */
    public void validate() {
        Job.of(keys);
    }

    /** Reads the data that the keys under {@code data} name, fits, and writes the model to {@code out} if it is set. */
    public LinearModel fit(SparkSession spark) {
        Job job = Job.of(keys);
        Instant started = Instant.now();
        Usage usage = new Usage(job.mayUse(), Map.of());
        return run(job, () -> Input.with(spark, job.data(), usage, input -> Run.of(job, input, started)));
    }

    /** Fits the given rows, or {@code data.query} over them, and writes the model to {@code out} if it is set. */
    public LinearModel fit(Dataset<Row> data) {
        Job job = Job.of(keys);
        if (job.data().isLocated()) {
            throw new InvalidInputException(
                    "The keys under data name an input, and a dataset was given too. Remove them, or call fit(spark).");
        }
        return run(job, () -> Run.of(job, Input.of(data, job.data(), "a dataset"), Instant.now()));
    }

    private static LinearModel run(Job job, Callable<FittedModel> fit) {
        try {
            return Failures.explaining("The data", () -> new LinearModel(fit.call()));
        } catch (RuntimeException e) {
            throw Failures.without(job.secrets(), e);
        }
    }
}
