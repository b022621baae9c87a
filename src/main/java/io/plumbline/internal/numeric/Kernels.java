package io.plumbline.internal.numeric;

import java.util.Optional;

/** The few loops in which a fit spends its time. Each gives the same bits whenever it gets the same input. */
interface Kernels {
    String name();

    double dot(int n, double[] x, int xFrom, double[] y, int yFrom);

    /** y += αx. */
    void axpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom);

    /** Adds AᵀA, over the first rows of A, to the upper triangle of the sum. The lower one is left undefined. */
    void addCrossProduct(Matrix a, int rows, Matrix sum);

    /** C[:m, cFrom + :n] += A[:k, aFrom + :m]ᵀ B[:k, bFrom + :n]. */
    void addTransposeProduct(int m, int n, int k, Matrix a, int aFrom, Matrix b, int bFrom, Matrix c, int cFrom);

    /** C[:m, cFrom + :n] += α A[:m, aFrom + :k] B[:k, :n]. */
    void addProduct(int m, int n, int k, double alpha, Matrix a, int aFrom, Matrix b, Matrix c, int cFrom);

    static Kernels best() {
        return Processor.runsVectors() ? vector().orElseGet(ScalarKernels::new) : new ScalarKernels();
    }

    /** The Vector API's kernels, if the JVM was started with that module, as Spark 4 and bin/plumb start it. */
    static Optional<Kernels> vector() {
        try {
            return Optional.of(Class.forName("io.plumbline.internal.numeric.VectorKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance());
        } catch (ReflectiveOperationException | LinkageError e) {
            // The API is incubating, and may differ in a later Java.
            return Optional.empty();
        }
    }
}
