package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message's remedy is followed here, and must work. */
class AdviceTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            formula    | minutes ~ ln(km)     | Did you mean 'log'?   | minutes ~ log(km)
            formula    | minutes ~ my.df$km   | drop 'my.df$'         | minutes ~ km
            data.query | select * from mytable | input is called data | select * from data
            """)
    void anErrorsRemedyWorks(String key, String wrong, String advice, String mended) {
        Regression job = Regression.of("minutes ~ km");
        Expect.refusal(() -> Sparks.fitRides(job.option(key, wrong)), advice);
        assertThat(Sparks.fitRides(job.option(key, mended)).coefficients().size())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ridge", "lasso"})
    void aPathThatEndsAtItsBestAsksForSmallerPenalties(String method) {
        Regression job = Regression.of("minutes ~ km + wind").option("method", method);
        assertThat(Sparks.fitRides(job.withLambda(9, 5)).warnings())
                .singleElement()
                .asString()
                .contains("smaller values in lambda");
        assertThat(Sparks.fitRides(job.withLambda(9, 5, 0)).warnings()).isEmpty();
        assertThat(Sparks.fitRides(job.withLambda(5)).warnings()).isEmpty();
    }
}
