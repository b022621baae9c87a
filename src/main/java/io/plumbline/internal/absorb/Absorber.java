package io.plumbline.internal.absorb;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Levels;
import io.plumbline.internal.design.Reader;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.Triangle;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes absorbed factors out of a regression's columns, after which least squares has the slopes and the residuals of a
 * fit with a column for each level (Frisch, Waugh and Lovell). One pass adds the columns up by level, the effects are
 * solved for, and another pass sketches what they leave.
 */
public final class Absorber {
    /** A column of which less is left than this share is aliased, as in R's {@code lm}. */
    private static final Reduction ALIASING = Reduction.GRAM;

    /** The error in a column's fitted effects, relative to its length. That in the slopes is about its square. */
    private static final double TOLERANCE = 1e-10;

    /** If less than this share is left of one that is not, the effects are solved for again, more finely. */
    private static final double LITTLE = 1e-4;

    private final Reader reader;
    private final AbsorbedLevels levels;
    private long pairs;
    private @Nullable Degrees degrees;
    private @Nullable Redundancy redundancy;

    /** Cross tables may take so many pairs of levels. */
    public Absorber(Reader reader, AbsorbedLevels levels, long pairs) {
        this.reader = reader;
        this.levels = levels;
        this.pairs = pairs;
    }

    public AbsorbedLevels levels() {
        return levels;
    }

    /** Known after the first demeaning. */
    public Degrees degrees() {
        return requireNonNull(degrees);
    }

    /** Starts from some effects, which may be none. */
    public Demeaned demean(Layout layout, Weighting weighting, Demeaning start) {
        TotalsPass.Totals totals = totals(layout, weighting, start);
        double[] lengths = DoubleStream.concat(
                        DoubleStream.of(0), Arrays.stream(totals.squares()).map(Math::sqrt))
                .toArray();
        Optional<CrossTable> table = totals.table().build(levels.size(levels.largest()), levels.size());
        pairs = table.isPresent() ? pairs : 0;
        double[] weights = totals.weights();
        EffectSolver solver = new EffectSolver(
                table.isPresent() ? table.get() : new RowCrossings(reader, layout.recipe(), levels, weighting),
                requireNonNull(redundancy),
                weights,
                levels.size(levels.largest()),
                start.columns());
        Demeaning demeaning = solve(solver, start, totals.sums(), lengths, TOLERANCE);
        double explained = 0;
        for (int level = 0; level < levels.size(); level++) {
            explained += demeaning.effect(level, start.columns()) * totals.sums()[(level + 1) * start.columns() - 1];
        }
        Sketch sketch = sketch(layout, weighting, demeaning);
        LeastSquares judged = judged(layout, sketch, lengths);
        double[] left = left(layout, judged);
        if (IntStream.range(0, left.length).anyMatch(j -> left[j] < LITTLE * lengths[j])) {
            demeaning = solve(
                    solver, demeaning, totals(layout, weighting, demeaning).sums(), lengths, TOLERANCE / 1000);
            sketch = sketch(layout, weighting, demeaning);
            judged = judged(layout, sketch, lengths);
        }
        return new Demeaned(
                sketch.map(exact(layout, judged)),
                demeaning,
                Math.sqrt(Math.max(0, explained)),
                () -> levels.factors().size() == 1
                        ? Optional.of(Leverages.ofOneFactor(weights))
                        : table.filter(all -> levels.size() <= Leverages.MOST_LEVELS)
                                .map(all -> Leverages.of(all, weights)));
    }

    private TotalsPass.Totals totals(Layout layout, Weighting weighting, Demeaning start) {
        TotalsPass.Totals totals = reader.read(
                "adding up the absorbed levels",
                layout.recipe(),
                new TotalsPass(weighting, start, levels.factors().size(), pairs, degrees == null));
        if (degrees == null) {
            degrees = totals.connections().degrees(levels);
            redundancy = totals.connections().redundancy(levels, degrees);
        }
        return totals;
    }

    private Demeaning solve(EffectSolver solver, Demeaning start, double[] sums, double[] lengths, double tolerance) {
        double[] effects = solver.solve(sums, Arrays.copyOfRange(lengths, 1, lengths.length), tolerance)
                .orElseThrow(() -> new InvalidInputException(
                        "The absorbed effects did not converge, so there is no model: too few rows connect the levels of %s, or their weights are too uneven. Absorb fewer factors, or coarser ones.",
                        Names.list(levels.factors().stream().map(Levels::name).toList())));
        Blas.axpy(effects.length, 1, start.effects(), 0, effects, 0);
        return new Demeaning(start.shift(), effects);
    }

    private Sketch sketch(Layout layout, Weighting weighting, Demeaning demeaning) {
        return reader.read("reducing what the effects leave", layout.recipe(), new Remainder(weighting, demeaning));
    }

    /** The block's columns but for the constant and the responses. */
    private static int[] terms(Layout layout) {
        int responses = layout.recipe().responses().size();
        return IntStream.concat(
                        IntStream.range(1, layout.firstResponse()),
                        IntStream.range(layout.firstResponse() + responses, layout.width()))
                .toArray();
    }

    /** The responses on the terms, with aliasing judged against each column's length before the effects were taken out. */
    private static LeastSquares judged(Layout layout, Sketch sketch, double[] lengths) {
        int[] columns = IntStream.concat(Arrays.stream(terms(layout)), layout.responses())
                .toArray();
        Triangle left = sketch.select(IntStream.concat(IntStream.of(0), Arrays.stream(columns))
                        .toArray())
                .factor(false);
        double[] before = Arrays.stream(columns).mapToDouble(j -> lengths[j]).toArray();
        return new LeastSquares(
                new Triangle(left.r(), left.shift(), before, before, false, ALIASING, left.rows()),
                terms(layout).length);
    }

    /** What is left of each column, given the earlier ones too; infinite for one that is aliased. */
    private static double[] left(Layout layout, LeastSquares squares) {
        double[] left = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                .limit(layout.width())
                .toArray();
        int[] terms = terms(layout);
        int[] kept = squares.kept();
        for (int k = 0; k < kept.length; k++) {
            left[terms[kept[k]]] = Math.abs(squares.r().get(k, k));
        }
        layout.responses().forEach(j -> left[j] = squares.residualNorm(j - layout.firstResponse()));
        return left;
    }

    /** Makes each aliased column exactly what explains it, so that every later solve aliases it too. */
    private static ColumnMap exact(Layout layout, LeastSquares squares) {
        int[] terms = terms(layout);
        int[] aliased = squares.aliased();
        Matrix nullSpace = squares.nullSpace();
        ColumnMap.Combination[] columns = new ColumnMap.Combination[layout.width()];
        Arrays.setAll(columns, ColumnMap.Combination::of);
        for (int a = 0; a < aliased.length; a++) {
            double[] weights = nullSpace.column(a);
            double noise = squares.triangle().noise(aliased[a]);
            int[] sources = Arrays.stream(squares.kept())
                    .filter(j -> Math.abs(weights[j]) * squares.triangle().spread(j) > noise)
                    .toArray();
            columns[terms[aliased[a]]] = new ColumnMap.Combination(
                    Arrays.stream(sources).map(j -> terms[j]).toArray(),
                    Arrays.stream(sources).mapToDouble(j -> -weights[j]).toArray());
        }
        return new ColumnMap(List.of(columns));
    }

    /** By TSQR: the columns are dense and few, and a second try would cost more than it does. */
    private record Remainder(Weighting weighting, Demeaning demeaning) implements Pass<Evaluated, Sketch> {
        @Override
        public Task<Evaluated, Sketch> start(Partition partition) {
            Sketch sketch = Reduction.TSQR.empty(demeaning.shift().length);
            return Task.of(sketch, rows -> {
                Block block = weighting.block(rows);
                demeaning.subtractFrom(block.matrix(), rows.rows());
                sketch.add(block);
            });
        }

        @Override
        public Sketch merge(Sketch first, Sketch second) {
            first.merge(second);
            return first;
        }

        @Override
        public long stateBytes() {
            return Sketch.bytes(demeaning.shift().length);
        }
    }
}
