package io.plumbline.internal.output.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class SmootherTest {

    /** R: lowess(x, y, f = 2 / 3, iter = 0, delta = 0)$y. */
    @Test
    void itIsRsLowess() {
        double[] x = {1, 2, 4, 7, 11, 16, 22, 29, 37};
        double[] y = {3, 1, 4, 1, 5, 9, 2, 6, 5};
        assertThat(Smoother.through(x, y).y())
                .containsExactly(
                        new double[] {
                            2.21518858407,
                            2.30621676319,
                            2.53083589059,
                            3.05091427447,
                            5.14288272552,
                            5.18452440579,
                            5.23672426897,
                            5.01067897591,
                            4.98881207788
                        },
                        within(1e-9));
    }

    @Test
    void tiesAndMissingValuesLeaveALineStraight() {
        double[] x = {6, 1, 2, 2, 3, 4, 5, Double.NaN, 7};
        double[] y = {12, 2, 3, 5, 6, 8, 10, 99, Double.NaN};
        assertThat(Smoother.through(x, y).y()).containsExactly(new double[] {2, 4, 6, 8, 10, 12}, within(1e-9));
        assertThat(Smoother.through(new double[] {1, 1, 2}, new double[3]).x()).isEmpty();
    }
}
