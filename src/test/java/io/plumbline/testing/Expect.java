package io.plumbline.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.error.InvalidInputException;
import io.plumbline.table.Table;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Assertions that many tests make. */
public final class Expect {
    private Expect() {}

    public static void digits(String what, double actual, double expected, double digits) {
        if (Double.isNaN(expected)) {
            assertThat(actual).as(what).isNaN();
        } else {
            assertThat(actual)
                    .as(what)
                    .isCloseTo(expected, within(expected == 0 ? 1e-12 : Math.pow(10, -digits) * Math.abs(expected)));
        }
    }

    /** The same terms, with the same estimates and standard errors. */
    public static void sameCoefficients(Table actual, Table expected, double digits) {
        assertThat(actual.size()).isEqualTo(expected.size());
        for (int i = 0; i < expected.size(); i++) {
            assertThat(actual.text(i, "term")).isEqualTo(expected.text(i, "term"));
            for (String column : List.of("estimate", "std_error")) {
                digits(
                        expected.text(i, "term") + " " + column,
                        actual.number(i, column),
                        expected.number(i, column),
                        digits);
            }
        }
    }

    public static void refusal(ThrowingCallable action, String... words) {
        assertThatThrownBy(action).isInstanceOf(InvalidInputException.class).hasMessageContainingAll(words);
    }
}
