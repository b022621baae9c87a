package io.plumbline.internal.infer;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.numeric.Moments;
import io.plumbline.internal.numeric.Tally;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The table {@code holdout}: the errors of the predictions on the test rows. */
public record Holdout(Residuals.Subject fit) implements Analysis<Holdout.Errors[]> {
    public static final String TABLE = "holdout";

    /** Those of one response. */
    static final class Errors implements Serializable {
        private static final long serialVersionUID = 1L;

        private final Moments training = new Moments();
        private final Moments residuals = new Moments();
        private final Moments observed = new Moments();
        private double absolute;
        private long scored;
        private long heldOut;
        private long unseen;

        private void add(ScoredFrame block, int response) {
            Scored test = requireNonNull(block.heldOut());
            training.add(
                    block.training().response(response),
                    block.training().weights(),
                    block.training().size());
            residuals.add(test.residuals(response), test.weights(), test.size());
            observed.add(test.response(response), test.weights(), test.size());
            for (int i = 0; i < test.size(); i++) {
                absolute += test.weights()[i] * Math.abs(test.residuals(response)[i]);
            }
            scored += test.size();
            heldOut +=
                    Positions.where(block.frame().rows(), row -> block.split().heldOut()[row]).length;
            unseen += block.unseen();
        }

        private void merge(Errors other) {
            Tally.mergeAll(
                    List.of(training, residuals, observed), List.of(other.training, other.residuals, other.observed));
            absolute += other.absolute;
            scored += other.scored;
            heldOut += other.heldOut;
            unseen += other.unseen;
        }

        private Table table(boolean frequency) {
            double weight = observed.count();
            double mse = residuals.sumOfSquares(0) / weight;
            return new TableBuilder(1)
                    .integer("nobs", i -> frequency ? weight : (double) scored)
                    .integer("rows_dropped", i -> (double) (heldOut - scored))
                    .number("mse", i -> mse)
                    .number("rmse", i -> Math.sqrt(mse))
                    .number("mae", i -> absolute / weight)
                    .number(
                            "r_squared",
                            i -> observed.min() == observed.max()
                                    ? Double.NaN
                                    : 1 - residuals.sumOfSquares(0) / observed.sumOfSquares(observed.mean()))
                    .number("baseline_mse", i -> observed.sumOfSquares(training.mean()) / weight)
                    .build();
        }
    }

    @Override
    public Task<ScoredFrame, Errors[]> start(Partition partition) {
        Errors[] errors = Stream.generate(Errors::new).limit(fit.responses()).toArray(Errors[]::new);
        return Task.of(errors, block -> IntStream.range(0, errors.length).forEach(k -> errors[k].add(block, k)));
    }

    @Override
    public Errors[] merge(Errors[] first, Errors[] second) {
        IntStream.range(0, first.length).forEach(k -> first[k].merge(second[k]));
        return first;
    }

    @Override
    public void report(Errors[] errors, Findings findings) {
        findings.tables.put(
                TABLE,
                TableBuilder.byResponse(
                        fit.recipe().responseNames(),
                        k -> errors[k].table(fit.sampling().isFrequency())));
        if (errors[0].scored == 0) {
            findings.warnings.add(
                    "No usable row is held out, so the holdout table has no errors. Check the holdout against the data.");
        }
        if (errors[0].unseen > 0) {
            findings.warnings.add(String.format(
                    Locale.ROOT,
                    "%,d held-out rows have a level that training did not see, and were not scored.",
                    errors[0].unseen));
        }
    }
}
