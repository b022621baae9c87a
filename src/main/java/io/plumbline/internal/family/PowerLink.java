package io.plumbline.internal.family;

/** η = μ to a power other than 0. But for the identity and the inverse, η must be positive. */
record PowerLink(@Override String label, double power) implements Link {
    static final Link IDENTITY = new PowerLink("identity", 1);
    static final Link INVERSE = new PowerLink("inverse", -1);
    static final Link SQRT = new PowerLink("sqrt", 0.5);
    static final Link INVERSE_SQUARE = new PowerLink("inverse-square", -2);

    @Override
    public double apply(double mean) {
        return raise(mean, power);
    }

    @Override
    public double mean(double eta) {
        return raise(eta, 1 / power);
    }

    @Override
    public double slope(double eta, double mean) {
        return power == 1 ? 1 : mean / (power * eta);
    }

    @Override
    public boolean isOutOfReach(double y) {
        return power < 0 && y == 0;
    }

    @Override
    public boolean isUnitless() {
        return false;
    }

    private static double raise(double x, double power) {
        return power == 1 ? x : power == -1 ? 1 / x : x > 0 ? Math.pow(x, power) : Double.NaN;
    }
}
