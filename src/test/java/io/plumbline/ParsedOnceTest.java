package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.infer.PlottedRows;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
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

    private final LongAccumulator read = Sparks.spark().sparkContext().longAccumulator();

    private Dataset<Row> countedText() {
        LongAccumulator count = read;
        FilterFunction<Row> counting = row -> {
            count.add(1);
            return true;
        };
        return Sparks.spark()
                .read()
                .option("header", true)
                .schema(Sparks.rides().schema())
                .csv(Sparks.RIDES)
                .filter(counting);
    }

    @Test
    void textIsReadOnceWhateverThePasses() {
        var context = JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext());
        Set<Integer> before = Set.copyOf(context.getPersistentRDDs().keySet());

        LinearModel kept = THREE_PASSES.fit(countedText());
        LinearModel plain = THREE_PASSES.fit(Sparks.rides().coalesce(1));

        assertThat(kept.summary().number(0, "passes")).isGreaterThanOrEqualTo(3);
        assertThat(read.value()).isEqualTo(Sparks.rides().count());
        assertThat(kept.coefficients()).isEqualTo(plain.coefficients());
        assertThat(kept.table(PlottedRows.INFLUENTIAL)).isEqualTo(plain.table(PlottedRows.INFLUENTIAL));
        assertThat(context.getPersistentRDDs().keySet()).isSubsetOf(before);
    }

    @Test
    @Thorough
    void soItIsForGroupsWithFactors() {
        LinearModel groups =
                Regression.of("minutes ~ km + area").withGroups("wet").fit(countedText());

        assertThat(groups.dataset(Sparks.spark(), "summary")
                        .select("passes")
                        .first()
                        .getLong(0))
                .isEqualTo(2);
        assertThat(read.value()).isEqualTo(Sparks.rides().count());
    }
}
