package io.plumbline.internal.numeric;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Register-blocked kernels on the Vector API.
 *
 * <p>They never call {@code reduceLanes}, whose order of additions changes once the JIT has compiled it, and with that
 * the last bits of a result.
 */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final Class<? extends DoubleVector> TYPE =
            SPECIES.vectorType().asSubclass(DoubleVector.class);
    private static final int LANES = SPECIES.length();

    /** A tile of 4 × 3 sums and its operands fill the 16 registers that AVX2 has. */
    private static final int TALL = 4;

    private static final int WIDE = 3;

    /** So many columns of a block stay in a second-level cache while all others pass by. */
    private static final int CACHED = 48;

    private static final int PANEL = 2 * LANES;
    private static final int PACKED_ROWS = 128;

    /** From this width on, a cross-product repays the copy into panels. */
    private static final int WORTH_PACKING = 48;

    /** Below this, vectors gain nothing, and before the JIT has seen them they are very slow. */
    private static final int SHORT = 48;

    VectorKernels() {
        if (LANES < 2) {
            throw new UnsupportedOperationException("This processor has no vectors of doubles");
        }
    }

    @Override
    public String name() {
        return "vector-" + SPECIES.vectorBitSize();
    }

    @Override
    public double dot(int n, double[] x, int xFrom, double[] y, int yFrom) {
        int whole = n < SHORT ? 0 : n - n % (4 * LANES);
        double sum = whole == 0 ? 0 : wholeDot(whole, x, xFrom, y, yFrom);
        for (int i = whole; i < n; i++) {
            sum += x[xFrom + i] * y[yFrom + i];
        }
        return sum;
    }

    private static double wholeDot(int n, double[] x, int xFrom, double[] y, int yFrom) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int i = 0; i < n; i += 4 * LANES) {
            s0 = load(x, xFrom + i).fma(load(y, yFrom + i), exact(s0));
            s1 = load(x, xFrom + i + LANES).fma(load(y, yFrom + i + LANES), exact(s1));
            s2 = load(x, xFrom + i + 2 * LANES).fma(load(y, yFrom + i + 2 * LANES), exact(s2));
            s3 = load(x, xFrom + i + 3 * LANES).fma(load(y, yFrom + i + 3 * LANES), exact(s3));
        }
        double[] lanes = new double[LANES];
        exact(exact(exact(s0).add(exact(s1))).add(exact(exact(s2).add(exact(s3)))))
                .intoArray(lanes, 0);
        return sum(lanes, 0);
    }

    @Override
    public void axpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom) {
        if (alpha == 0) {
            return;
        }
        int whole = n < SHORT ? 0 : SPECIES.loopBound(n);
        if (whole > 0) {
            wholeAxpy(whole, alpha, x, xFrom, y, yFrom);
        }
        for (int i = whole; i < n; i++) {
            y[yFrom + i] += alpha * x[xFrom + i];
        }
    }

    private static void wholeAxpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom) {
        DoubleVector factor = broadcast(alpha);
        for (int i = 0; i < n; i += LANES) {
            exact(load(x, xFrom + i).fma(factor, load(y, yFrom + i))).intoArray(y, yFrom + i);
        }
    }

    @Override
    public void addCrossProduct(Matrix a, int rows, Matrix sum) {
        int p = a.columns();
        if (p < WORTH_PACKING || rows < SHORT) {
            addTiles(p, p, rows, a, 0, a, 0, sum, 0, true);
            return;
        }
        int depth = Math.min(PACKED_ROWS, rows);
        double[] packed = new double[(p + PANEL - 1) / PANEL * PANEL * depth];
        double[] tile = new double[4 * PANEL];
        for (int from = 0; from < rows; from += depth) {
            int n = Math.min(depth, rows - from);
            pack(a, from, n, packed);
            for (int i = 0; i < p; i += PANEL) {
                for (int j = i; j < p; j += 4) {
                    outerTile(n, packed, i * n, (j - j % PANEL) * n + j % PANEL, tile);
                    addTile(tile, sum, i, j);
                }
            }
        }
    }

    /** Copies n rows into panels of {@link #PANEL} columns, each stored by rows. The last panel's tail is never used. */
    private static void pack(Matrix a, int from, int n, double[] packed) {
        double[] data = a.data();
        int last = a.columns() - 1;
        for (int j = 0; j <= last; j += 4) {
            int c0 = a.offset(j) + from;
            int c1 = a.offset(Math.min(j + 1, last)) + from;
            int c2 = a.offset(Math.min(j + 2, last)) + from;
            int c3 = a.offset(Math.min(j + 3, last)) + from;
            int start = (j - j % PANEL) * n + j % PANEL;
            for (int i = 0; i < n; i++) {
                packed[start + i * PANEL] = data[c0 + i];
                packed[start + i * PANEL + 1] = data[c1 + i];
                packed[start + i * PANEL + 2] = data[c2 + i];
                packed[start + i * PANEL + 3] = data[c3 + i];
            }
        }
    }

    /** The products of a whole panel with four columns, as a sum of outer products: no lanes need adding up. */
    private static void outerTile(int n, double[] packed, int panel, int columns, double[] tile) {
        // spotless:off
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
        DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
        for (int at = 0; at < n * PANEL; at += PANEL) {
            DoubleVector x0 = load(packed, panel + at), x1 = load(packed, panel + at + LANES);
            DoubleVector y = broadcast(packed[columns + at]);
            s00 = x0.fma(y, exact(s00)); s10 = x1.fma(y, exact(s10));
            y = broadcast(packed[columns + at + 1]);
            s01 = x0.fma(y, exact(s01)); s11 = x1.fma(y, exact(s11));
            y = broadcast(packed[columns + at + 2]);
            s02 = x0.fma(y, exact(s02)); s12 = x1.fma(y, exact(s12));
            y = broadcast(packed[columns + at + 3]);
            s03 = x0.fma(y, exact(s03)); s13 = x1.fma(y, exact(s13));
        }
        exact(s00).intoArray(tile, 0);         exact(s10).intoArray(tile, LANES);
        exact(s01).intoArray(tile, PANEL);     exact(s11).intoArray(tile, PANEL + LANES);
        exact(s02).intoArray(tile, 2 * PANEL); exact(s12).intoArray(tile, 2 * PANEL + LANES);
        exact(s03).intoArray(tile, 3 * PANEL); exact(s13).intoArray(tile, 3 * PANEL + LANES);
        // spotless:on
    }

    private void addTile(double[] tile, Matrix sum, int i, int j) {
        int height = Math.min(PANEL, sum.rows() - i);
        for (int v = 0; v < Math.min(4, sum.columns() - j); v++) {
            if (height == PANEL) {
                wholeAxpy(PANEL, 1, tile, v * PANEL, sum.data(), sum.offset(j + v) + i);
            } else {
                axpy(height, 1, tile, v * PANEL, sum.data(), sum.offset(j + v) + i);
            }
        }
    }

    @Override
    public void addTransposeProduct(
            int m, int n, int k, Matrix a, int aFrom, Matrix b, int bFrom, Matrix c, int cFrom) {
        addTiles(m, n, k, a, aFrom, b, bFrom, c, cFrom, false);
    }

    private void addTiles(
            int m, int n, int k, Matrix a, int aFrom, Matrix b, int bFrom, Matrix c, int cFrom, boolean upperOnly) {
        int whole = k < SHORT ? 0 : SPECIES.loopBound(k);
        double[] lanes = new double[TALL * WIDE * LANES];
        int[] starts = new int[TALL + WIDE];
        for (int panel = 0; panel < m; panel += CACHED) {
            for (int j = upperOnly ? panel : 0; j < n; j += WIDE) {
                int end = Math.min(Math.min(m, panel + CACHED), upperOnly ? j + WIDE : m);
                for (int i = panel; i < end; i += TALL) {
                    // A tile that overhangs the edge reads the last column again.
                    for (int t = 0; t < TALL + WIDE; t++) {
                        starts[t] = t < TALL
                                ? a.offset(aFrom + Math.min(i + t, m - 1))
                                : b.offset(bFrom + Math.min(j + t - TALL, n - 1));
                    }
                    if (whole > 0) {
                        tile(whole, a.data(), b.data(), starts, lanes);
                    }
                    for (int v = 0; v < Math.min(WIDE, n - j); v++) {
                        for (int u = 0; u < Math.min(TALL, m - i); u++) {
                            double rest =
                                    dot(k - whole, a.data(), starts[u] + whole, b.data(), starts[TALL + v] + whole);
                            c.add(i + u, cFrom + j + v, sum(lanes, (v * TALL + u) * LANES) + rest);
                        }
                    }
                }
            }
        }
    }

    /** The inner products of four columns of a with three of b, lane by lane. */
    private static void tile(int n, double[] a, double[] b, int[] starts, double[] lanes) {
        // spotless:off
        int a0 = starts[0], a1 = starts[1], a2 = starts[2], a3 = starts[3];
        int b0 = starts[4], b1 = starts[5], b2 = starts[6];
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector s00 = zero, s10 = zero, s20 = zero, s30 = zero;
        DoubleVector s01 = zero, s11 = zero, s21 = zero, s31 = zero;
        DoubleVector s02 = zero, s12 = zero, s22 = zero, s32 = zero;
        for (int i = 0; i < n; i += LANES) {
            DoubleVector y0 = load(b, b0 + i), y1 = load(b, b1 + i), y2 = load(b, b2 + i);
            DoubleVector x = load(a, a0 + i);
            s00 = x.fma(y0, exact(s00)); s01 = x.fma(y1, exact(s01)); s02 = x.fma(y2, exact(s02));
            x = load(a, a1 + i);
            s10 = x.fma(y0, exact(s10)); s11 = x.fma(y1, exact(s11)); s12 = x.fma(y2, exact(s12));
            x = load(a, a2 + i);
            s20 = x.fma(y0, exact(s20)); s21 = x.fma(y1, exact(s21)); s22 = x.fma(y2, exact(s22));
            x = load(a, a3 + i);
            s30 = x.fma(y0, exact(s30)); s31 = x.fma(y1, exact(s31)); s32 = x.fma(y2, exact(s32));
        }
        exact(s00).intoArray(lanes, 0);         exact(s01).intoArray(lanes, 4 * LANES); exact(s02).intoArray(lanes, 8 * LANES);
        exact(s10).intoArray(lanes, LANES);     exact(s11).intoArray(lanes, 5 * LANES); exact(s12).intoArray(lanes, 9 * LANES);
        exact(s20).intoArray(lanes, 2 * LANES); exact(s21).intoArray(lanes, 6 * LANES); exact(s22).intoArray(lanes, 10 * LANES);
        exact(s30).intoArray(lanes, 3 * LANES); exact(s31).intoArray(lanes, 7 * LANES); exact(s32).intoArray(lanes, 11 * LANES);
        // spotless:on
    }

    @Override
    public void addProduct(int m, int n, int k, double alpha, Matrix a, int aFrom, Matrix b, Matrix c, int cFrom) {
        int whole = m < SHORT ? 0 : m - m % (4 * LANES);
        for (int panel = 0; panel < k; panel += CACHED) {
            int depth = Math.min(CACHED, k - panel);
            for (int j = 0; j < n; j++) {
                for (int i = 0; i < whole; i += 4 * LANES) {
                    strip(
                            depth,
                            alpha,
                            a.data(),
                            a.offset(aFrom + panel) + i,
                            a.rows(),
                            b.data(),
                            b.offset(j) + panel,
                            c.data(),
                            c.offset(cFrom + j) + i);
                }
                for (int l = 0; l < depth && whole < m; l++) {
                    axpy(
                            m - whole,
                            alpha * b.get(panel + l, j),
                            a.data(),
                            a.offset(aFrom + panel + l) + whole,
                            c.data(),
                            c.offset(cFrom + j) + whole);
                }
            }
        }
    }

    /** Adds a combination of some columns of a to four vectors of c, which stay in registers meanwhile. */
    private static void strip(
            int depth, double alpha, double[] a, int aFrom, int stride, double[] b, int bFrom, double[] c, int cFrom) {
        DoubleVector s0 = load(c, cFrom);
        DoubleVector s1 = load(c, cFrom + LANES);
        DoubleVector s2 = load(c, cFrom + 2 * LANES);
        DoubleVector s3 = load(c, cFrom + 3 * LANES);
        for (int l = 0, at = aFrom; l < depth; l++, at += stride) {
            DoubleVector factor = broadcast(alpha * b[bFrom + l]);
            s0 = load(a, at).fma(factor, exact(s0));
            s1 = load(a, at + LANES).fma(factor, exact(s1));
            s2 = load(a, at + 2 * LANES).fma(factor, exact(s2));
            s3 = load(a, at + 3 * LANES).fma(factor, exact(s3));
        }
        exact(s0).intoArray(c, cFrom);
        exact(s1).intoArray(c, cFrom + LANES);
        exact(s2).intoArray(c, cFrom + 2 * LANES);
        exact(s3).intoArray(c, cFrom + 3 * LANES);
    }

    private static DoubleVector load(double[] values, int from) {
        return exact(DoubleVector.fromArray(SPECIES, values, from));
    }

    private static DoubleVector broadcast(double value) {
        return exact(DoubleVector.broadcast(SPECIES, value));
    }

    /**
     * Tells the JIT a vector's class. Otherwise it guesses from the profile of the Vector API's own methods, which other
     * libraries in the JVM spoil, MLlib's netlib among them: the kernels then run a hundred times as long.
     */
    private static DoubleVector exact(DoubleVector vector) {
        return TYPE.cast(vector);
    }

    private static double sum(double[] lanes, int from) {
        double sum = 0;
        for (int lane = 0; lane < LANES; lane++) {
            sum += lanes[from + lane];
        }
        return sum;
    }
}
