package io.plumbline.input;

import io.plumbline.error.Failures;
import io.plumbline.error.InvalidInputException;
import io.plumbline.job.DataSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Opens the data that a job names. */
public final class Input {
    private Input() {}

    public static Dataset<Row> read(SparkSession spark, DataSource source) {
        if (!source.isLocated()) {
            throw new InvalidInputException("The job names no data. Set data.path or data.table, or pass --data.");
        }
        DataFrameReader reader = spark.read();
        if (source.table() != null) {
            return query(reader.options(source.options()).table(source.table()), source.query());
        }
        List<Path> roots = Listing.resolve(spark, source.paths());
        String format = source.format() != null ? source.format() : Formats.detect(spark, roots);
        if (format.equalsIgnoreCase("csv")) {
            reader = reader.options(Map.of(
                    "header",
                    "true",
                    "inferSchema",
                    "true",
                    "nullValue",
                    "NA",
                    "escape",
                    "\"",
                    "mode",
                    "FAILFAST",
                    "enforceSchema",
                    "false"));
        } else if (format.equalsIgnoreCase("json")) {
            reader = reader.option("mode", "FAILFAST");
        }
        String[] paths = roots.stream().map(Listing::literal).toArray(String[]::new);
        return query(reader.format(format).options(source.options()).load(paths), source.query());
    }

    /** Runs SQL that sees the rows as {@code data}, without touching any view of that name in the session. */
    public static Dataset<Row> query(Dataset<Row> rows, @Nullable String query) {
        if (query == null) {
            return rows;
        }
        SparkSession spark = rows.sparkSession();
        String view = "plumbline_" + UUID.randomUUID().toString().replace("-", "");
        String select = query.replaceFirst("[;\\s]+$", "");
        rows.createOrReplaceTempView(view);
        try {
            // On its own first: so that it is one whole query, and a syntax error points into the user's text.
            spark.sessionState().sqlParser().parseQuery(select);
            return spark.sql("WITH data AS (SELECT * FROM " + view + ") SELECT * FROM (" + select + "\n)");
        } catch (Exception e) {
            throw Failures.explain(e, "data.query");
        } finally {
            // Not through the public catalog, which would also uncache the caller's rows.
            spark.sessionState().catalog().dropTempView(view);
        }
    }
}
