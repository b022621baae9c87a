package io.plumbline.internal.infer;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.numeric.Largest;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table {@code influential}, and the sample of rows that the report plots, among which those must be.
 *
 * @param columns those of {@code influential}
 */
public record PlottedRows(Residuals.Subject fit, List<Table.Column> columns, double level)
        implements Analysis<PlottedRows.Kept[]> {
    public static final String INFLUENTIAL = "influential";

    private static final int CITED = 20;
    private static final int SAMPLED = 1500;

    /** An influential row: its cells in the table, and its place in the plots. */
    record Cited(List<@Nullable Object> cells, Sample.Point point) implements Serializable {}

    /** The rows that are kept for one response. */
    record Kept(Sample training, Sample holdout, Largest<Cited> influential) implements Serializable {}

    @Override
    public Task<ScoredFrame, Kept[]> start(Partition partition) {
        Kept[] kept = Stream.generate(
                        () -> new Kept(new Sample(SAMPLED), new Sample(SAMPLED / 2), new Largest<>(CITED)))
                .limit(fit.responses())
                .toArray(Kept[]::new);
        SplittableRandom random = Sample.random(fit.sampling(), partition);
        Points points = new Points(
                Sample.axis(fit.recipe()),
                fit.estimates(),
                fit.isOrdinary() ? Tails.criticalT(level, fit.estimates().df()) : Double.NaN);
        return Task.of(kept, block -> {
            Scored heldOut = block.heldOut();
            for (int k = 0; heldOut != null && k < kept.length; k++) {
                kept[k].holdout.add(heldOut.size(), random, points.of(block.frame(), heldOut, k, null));
            }
            Scored rows = block.training();
            for (int k = 0; k < kept.length; k++) {
                IntFunction<Sample.Point> point = points.of(block.frame(), rows, k, rows.influence(k));
                kept[k].training.add(rows.size(), random, point);
                IntFunction<List<Object>> results =
                        Observations.results(rows, fit.recipe().responseNames(), k);
                double[] distances = rows.influence(k).cooksDistance();
                for (int i = 0; i < distances.length; i++) {
                    if (kept[k].influential.admits(distances[i])) {
                        List<@Nullable Object> cells =
                                new ArrayList<>(block.frame().source().cells(rows.source(i)));
                        results.apply(i)
                                .forEach(cell ->
                                        cells.add(cell instanceof Double number && number.isNaN() ? null : cell));
                        kept[k].influential.add(distances[i], new Cited(cells, point.apply(i)));
                    }
                }
            }
        });
    }

    /** Places rows as the report plots them. The band is the classical one: a robust covariance is not known yet. */
    private record Points(Optional<Field> axis, Estimates estimates, double criticalT) {
        IntFunction<Sample.Point> of(Frame frame, Scored rows, int response, @Nullable Influence influence) {
            double[] observed = rows.observed(response);
            double[] fitted = rows.fitted(response);
            double[] residuals = rows.devianceResiduals(response);
            double sigma = estimates.responses().get(response).sigma();
            return i -> new Sample.Point(
                    axis.map(field -> frame.numbers(field.name())[rows.source(i)])
                            .orElse(Double.NaN),
                    observed[i],
                    fitted[i],
                    criticalT * sigma * Math.sqrt(1 + rows.unitLeverage(i)),
                    influence != null && estimates.df() > 0 && rows.hasInfluence()
                            ? influence.standardized()[i]
                            : residuals[i] / sigma,
                    influence == null ? Double.NaN : influence.leverage()[i],
                    influence == null ? Double.NaN : influence.cooksDistance()[i]);
        }
    }

    @Override
    public Kept[] merge(Kept[] first, Kept[] second) {
        for (int k = 0; k < first.length; k++) {
            first[k].training.merge(second[k].training);
            first[k].holdout.merge(second[k].holdout);
            first[k].influential.merge(second[k].influential);
        }
        return first;
    }

    @Override
    public long stateBytes() {
        return (long) fit.responses() << 19;
    }

    @Override
    public void report(Kept[] kept, Findings findings) {
        findings.tables.put(
                INFLUENTIAL,
                new Table(
                        columns,
                        Stream.of(kept)
                                .flatMap(one -> one.influential.items().stream())
                                .map(Cited::cells)
                                .toList()));
        List<Sample.Part> parts = new ArrayList<>();
        for (int k = 0; k < kept.length; k++) {
            String response = fit.recipe().responseNames().get(k);
            // If the sample has all rows, the influential ones are among them already.
            List<Sample.Point> extra = kept[k].training.points().size() < SAMPLED
                    ? List.of()
                    : kept[k].influential.items().stream().map(Cited::point).toList();
            parts.add(new Sample.Part(response, "", Sample.Role.TRAINING, kept[k].training.points()));
            parts.add(new Sample.Part(response, "", Sample.Role.HOLDOUT, kept[k].holdout.points()));
            parts.add(new Sample.Part(response, "", Sample.Role.INFLUENTIAL, extra));
        }
        findings.tables.put(Sample.TABLE, Sample.table(parts));
    }
}
