package io.plumbline.internal.numeric;

/** The count, range, mean and central moments up to the fourth, merged by Pébay's (2008) formulas. */
public final class Moments implements Tally {
    private static final long serialVersionUID = 1L;

    private double count;
    private double mean;
    private double m2;
    private double m3;
    private double m4;
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;

    @Override
    public Moments fresh() {
        return new Moments();
    }

    @Override
    public void add(double[] values, double[] weights, int n) {
        if (n == 0) {
            return;
        }
        Moments block = new Moments();
        double offset = 0;
        for (int i = 0; i < n; i++) {
            block.count += weights[i];
            offset += weights[i] * (values[i] - values[0]);
            block.min = Math.min(block.min, values[i]);
            block.max = Math.max(block.max, values[i]);
        }
        block.mean = values[0] + offset / block.count;
        for (int i = 0; i < n; i++) {
            double d = values[i] - block.mean;
            double square = weights[i] * d * d;
            block.m2 += square;
            block.m3 += square * d;
            block.m4 += square * d * d;
        }
        merge(block);
    }

    @Override
    public void merge(Tally tally) {
        Moments other = (Moments) tally;
        if (other.count == 0) {
            return;
        }
        double total = count + other.count;
        double a = count / total;
        double b = other.count / total;
        double d = other.mean - mean;
        double between = count * b * d * d;
        m4 += other.m4
                + between * d * d * (a * a - a * b + b * b)
                + 6 * d * d * (a * a * other.m2 + b * b * m2)
                + 4 * d * (a * other.m3 - b * m3);
        m3 += other.m3 + between * d * (a - b) + 3 * d * (a * other.m2 - b * m2);
        m2 += other.m2 + between;
        mean += b * d;
        count = total;
        min = Math.min(min, other.min);
        max = Math.max(max, other.max);
    }

    public double count() {
        return count;
    }

    public double mean() {
        return mean;
    }

    public double min() {
        return min;
    }

    public double max() {
        return max;
    }

    /** Σ(x − centre)². */
    public double sumOfSquares(double centre) {
        return m2 + count * (mean - centre) * (mean - centre);
    }

    public double skewness() {
        return m3 / count / Math.pow(m2 / count, 1.5);
    }

    /** 3 for a normal distribution. */
    public double kurtosis() {
        return count * m4 / (m2 * m2);
    }
}
