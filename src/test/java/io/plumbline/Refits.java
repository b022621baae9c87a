package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Expect;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fits tables, and compares each fit with one of the rows that Spark's own SQL gives. */
record Refits(SparkSession spark, Path state) {
    static final String FORMULA = "y ~ x + z + g";
    static final String COLUMNS = "id bigint, x double, z double, g string, y double, day date, city string";

    /** Generated rows, 40 for each day from 1 January. Cities have names that paths must escape, or none. */
    static String rows(int from, int to) {
        return """
                select id, sin(id) x, cos(3 * id) z, if(id %% 17 = 0, null, concat('g', id %% 3)) g,
                  sin(id) + id %% 3 + sin(7 * id) + id / 50D y, date_add(date'2024-01-01', int(id div 40)) day,
                  case id div 40 when 0 then 'New York 100%%' when 1 then 'a/b+c' when 3 then 'Oslo' end city
                from range(%d, %d, 1, 1)""".formatted(from, to);
    }

    /** As they are now, whatever is written later. */
    Dataset<Row> collect(String query) {
        Dataset<Row> rows = spark.sql(query);
        return spark.createDataFrame(rows.collectAsList(), rows.schema()).coalesce(1);
    }

    LinearModel refit(Regression job, String query, long read, long reused) {
        LinearModel model = job.option("state", state.toString()).fit(spark);
        assertFits(model, collect(query));
        assertThat(List.of(model.summary().get(0, "rows_read"), model.summary().get(0, "rows_reused")))
                .containsExactly(read, reused);
        return model;
    }

    static void assertFits(LinearModel model, Dataset<Row> rows) {
        LinearModel expected = Regression.of(model.formula()).fit(rows);
        Expect.sameCoefficients(model.coefficients(), expected.coefficients(), 10);
        assertThat(model.summary().get(0, "nobs")).isEqualTo(expected.summary().get(0, "nobs"));
    }
}
