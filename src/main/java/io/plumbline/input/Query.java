package io.plumbline.input;

import io.plumbline.error.Failures;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Runs {@code data.query}. */
public final class Query {
    private Query() {}

    /** Runs SQL that sees the rows as {@code data}, without touching any view of that name in the session. */
    public static Dataset<Row> over(Dataset<Row> rows, @Nullable String query) {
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
