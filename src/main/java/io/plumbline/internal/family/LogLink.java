package io.plumbline.internal.family;

/** η = log μ. */
record LogLink() implements Link {
    /** Its square is still a normal number. */
    private static final double SMALLEST = 1e-150;

    @Override
    public String label() {
        return "log";
    }

    @Override
    public double apply(double mean) {
        return Math.log(mean);
    }

    @Override
    public double mean(double eta) {
        return Math.max(SMALLEST, Math.exp(eta));
    }

    @Override
    public double slope(double eta, double mean) {
        return mean;
    }

    @Override
    public boolean isSaturated(double mean) {
        return mean <= SMALLEST;
    }

    @Override
    public boolean isOutOfReach(double y) {
        return y <= 0;
    }
}
