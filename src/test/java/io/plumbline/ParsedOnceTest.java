package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.infer.PlottedRows;
import io.plumbline.testing.Sparks;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;

class ParsedOnceTest {
    private static final Regression THREE_PASSES =
            Regression.parse("formula = \"minutes ~ poly(km, 2) + area\", covariance = HC3, diagnostics = true");

    @Test
    void textIsReadOnceWhateverThePasses() {
        Dataset<Row> text = Sparks.spark()
                .read()
                .option("header", true)
                .schema(Sparks.rides().schema())
                .csv(Sparks.RIDES);
        var context = JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext());
        Set<Integer> before = Set.copyOf(context.getPersistentRDDs().keySet());
        LongAccumulator read = Sparks.spark().sparkContext().longAccumulator();
        FilterFunction<Row> counting = row -> {
            read.add(1);
            return true;
        };

        LinearModel kept = THREE_PASSES.fit(text.filter(counting));
        LinearModel plain = THREE_PASSES.fit(Sparks.rides().coalesce(1));

        assertThat(kept.summary().number(0, "passes")).isGreaterThanOrEqualTo(3);
        assertThat(read.value()).isEqualTo(Sparks.rides().count());
        assertThat(kept.coefficients()).isEqualTo(plain.coefficients());
        assertThat(kept.table(PlottedRows.INFLUENTIAL)).isEqualTo(plain.table(PlottedRows.INFLUENTIAL));
        assertThat(context.getPersistentRDDs().keySet()).isSubsetOf(before);
    }
}
