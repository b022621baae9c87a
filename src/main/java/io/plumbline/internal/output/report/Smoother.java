package io.plumbline.internal.output.report;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Points of Cleveland's lowess through a scatter, without its robust steps. Commons Math's takes no ties, and misses
 * the nearest neighbours where x is uneven.
 */
record Smoother(double[] x, double[] y) {
    private static final double SPAN = 2.0 / 3;
    private static final int LEAST_ROWS = 6;
    private static final int MOST_POINTS = 60;

    static Smoother through(double[] xs, double[] ys) {
        int[] rows = IntStream.range(0, xs.length)
                .filter(i -> Double.isFinite(xs[i] + ys[i]))
                .toArray();
        double[] x = Arrays.stream(rows).mapToDouble(i -> xs[i]).toArray();
        double[] y = Arrays.stream(rows).mapToDouble(i -> ys[i]).toArray();
        double[] distinct = Arrays.stream(x).sorted().distinct().toArray();
        int count = rows.length < LEAST_ROWS || distinct.length < 2 ? 0 : Math.min(MOST_POINTS, distinct.length);
        double[] points = IntStream.range(0, count)
                .mapToDouble(k -> distinct[k * (distinct.length - 1) / (count - 1)])
                .toArray();
        return new Smoother(
                points,
                Arrays.stream(points).map(point -> localLine(x, y, point)).toArray());
    }

    /** The value at a point of the line through its nearest rows, under tricube weights. */
    private static double localLine(double[] x, double[] y, double point) {
        double reach = Arrays.stream(x)
                .map(value -> Math.abs(value - point))
                .sorted()
                .toArray()[(int) (SPAN * x.length + 1e-7) - 1];
        double weight = 0;
        double sumU = 0;
        double sumUU = 0;
        double sumY = 0;
        double sumUY = 0;
        for (int i = 0; i < x.length; i++) {
            double u = x[i] == point ? 0 : (x[i] - point) / reach;
            if (Math.abs(u) < 1) {
                double w = Math.pow(1 - Math.pow(Math.abs(u), 3), 3);
                weight += w;
                sumU += w * u;
                sumUU += w * u * u;
                sumY += w * y[i];
                sumUY += w * u * y[i];
            }
        }
        double spread = sumUU - sumU * sumU / weight;
        double slope = spread > 1e-6 * weight ? (sumUY - sumU * sumY / weight) / spread : 0;
        return (sumY - slope * sumU) / weight;
    }
}
