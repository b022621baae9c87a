package io.plumbline.inference;

import io.plumbline.internal.numeric.Matrix;
import java.io.Serializable;
import java.util.List;

record Estimates(
        double[] shift,
        double[] scale,
        Matrix root,
        Matrix nullSpace,
        double df,
        List<io.plumbline.internal.infer.Estimates.Response> responses)
        implements Serializable {
    Object readResolve() {
        return io.plumbline.internal.infer.Estimates.ofStored(shift, scale, root, nullSpace, df, responses);
    }

    record Response(double[] coefficients, double centre, double sigma, Matrix meat) implements Serializable {
        Object readResolve() {
            return new io.plumbline.internal.infer.Estimates.Response(coefficients, centre, sigma, meat);
        }
    }
}
