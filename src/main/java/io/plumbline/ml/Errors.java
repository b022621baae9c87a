package io.plumbline.ml;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.engine.spark.SessionScope;
import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Weighted moments of labels and predictions, over the rows that have both and a positive weight. Mutable. */
final class Errors implements Serializable {
    private static final long serialVersionUID = 1L;

    private long count;
    private double weight;
    private double squaredWeights;
    private double absolute;
    private double squared;
    private double least = Double.POSITIVE_INFINITY;
    private double greatest = Double.NEGATIVE_INFINITY;
    private final Spread labels = new Spread();
    private final Spread predictions = new Spread();

    /** A mean, and the sum of squares about it: so no digits cancel. */
    private static final class Spread implements Serializable {
        private static final long serialVersionUID = 1L;

        private double mean;
        private double squares;

        void merge(double ownWeight, double otherWeight, double otherMean, double otherSquares) {
            double share = otherWeight / (ownWeight + otherWeight);
            double step = otherMean - mean;
            mean += step * share;
            squares += otherSquares + step * step * ownWeight * share;
        }
    }

    /** Of rows of a label, a prediction and a weight. */
    static Errors of(Dataset<Row> rows) {
        Errors errors;
        try (SessionScope unused = new SessionScope(rows.sparkSession())) {
            errors = rows.na().drop().javaRDD().treeAggregate(new Errors(), Errors::add, Errors::merge);
        }
        if (errors.count == 0) {
            throw noRows();
        }
        return errors;
    }

    static InvalidInputException noRows() {
        return new InvalidInputException(
                "No row has both a label and a prediction. Check the data, and its missing values.");
    }

    static void checkWeight(double weight) {
        if (weight < 0 || Double.isInfinite(weight)) {
            throw new InvalidInputException(
                    "A row has the weight %s. A weight cannot be negative or infinite: correct or filter those rows.",
                    weight);
        }
    }

    long count() {
        return count;
    }

    double meanAbsolute() {
        return absolute / weight;
    }

    double meanSquared() {
        return squared / weight;
    }

    /** The mean square of the predictions about the mean of the labels. */
    double explainedVariance() {
        return predictions.squares / weight + Math.pow(predictions.mean - labels.mean, 2);
    }

    /** MLlib's: its total sum of squares is an unbiased variance times one less than the sum of the weights. */
    double r2(boolean intercept) {
        double total = intercept
                ? labels.squares / (weight - squaredWeights / weight) * (weight - 1)
                : labels.squares + weight * labels.mean * labels.mean;
        return 1 - squared / total;
    }

    /** The least and the greatest residual, each times the root of its weight. */
    double[] range() {
        return new double[] {least, greatest};
    }

    private Errors add(Row row) {
        double label = row.getDouble(0);
        double prediction = row.getDouble(1);
        double w = row.getDouble(2);
        checkWeight(w);
        if (w > 0) {
            double residual = label - prediction;
            labels.merge(weight, w, label, 0);
            predictions.merge(weight, w, prediction, 0);
            count++;
            weight += w;
            squaredWeights += w * w;
            absolute += w * Math.abs(residual);
            squared += w * residual * residual;
            least = Math.min(least, Math.sqrt(w) * residual);
            greatest = Math.max(greatest, Math.sqrt(w) * residual);
        }
        return this;
    }

    private Errors merge(Errors other) {
        if (other.count > 0) {
            labels.merge(weight, other.weight, other.labels.mean, other.labels.squares);
            predictions.merge(weight, other.weight, other.predictions.mean, other.predictions.squares);
            count += other.count;
            weight += other.weight;
            squaredWeights += other.squaredWeights;
            absolute += other.absolute;
            squared += other.squared;
            least = Math.min(least, other.least);
            greatest = Math.max(greatest, other.greatest);
        }
        return this;
    }
}
