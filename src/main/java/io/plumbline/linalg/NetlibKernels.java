package io.plumbline.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;

/** The kernels on netlib's plain Java BLAS, which ships with Spark. */
final class NetlibKernels implements Kernels {
    /** netlib's dsyrk is slower than its dgemm, so a triangle is covered with panels as wide as dgemm's own tiles. */
    private static final int PANEL = 3;

    private final BLAS blas = JavaBLAS.getInstance();

    @Override
    public String name() {
        return "java";
    }

    @Override
    public double dot(int n, double[] x, int xFrom, double[] y, int yFrom) {
        return n == 0 ? 0 : blas.ddot(n, x, xFrom, 1, y, yFrom, 1);
    }

    @Override
    public void axpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom) {
        if (n > 0) {
            blas.daxpy(n, alpha, x, xFrom, 1, y, yFrom, 1);
        }
    }

    @Override
    public void addCrossProduct(Matrix a, int rows, Matrix sum) {
        for (int j = 0; j < a.columns(); j += PANEL) {
            int width = Math.min(PANEL, a.columns() - j);
            addTransposeProduct(j + width, width, rows, a, 0, a, j, sum, j);
        }
    }

    @Override
    public void addTransposeProduct(
            int m, int n, int k, Matrix a, int aFrom, Matrix b, int bFrom, Matrix c, int cFrom) {
        gemm("T", m, n, k, 1, a, aFrom, b, bFrom, c, cFrom);
    }

    @Override
    public void addProduct(int m, int n, int k, double alpha, Matrix a, int aFrom, Matrix b, Matrix c, int cFrom) {
        gemm("N", m, n, k, alpha, a, aFrom, b, 0, c, cFrom);
    }

    private void gemm(
            String op,
            int m,
            int n,
            int k,
            double alpha,
            Matrix a,
            int aFrom,
            Matrix b,
            int bFrom,
            Matrix c,
            int cFrom) {
        if (m > 0 && n > 0 && k > 0) {
            // spotless:off
            blas.dgemm(op, "N", m, n, k, alpha,
                    a.data(), a.offset(aFrom), a.rows(),
                    b.data(), b.offset(bFrom), b.rows(), 1,
                    c.data(), c.offset(cFrom), c.rows());
            // spotless:on
        }
    }
}
