package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.Solution;
import io.plumbline.internal.numeric.Triangle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The least squares fits of subsets of a design's terms, on one sketch. Terms are numbered as in the recipe. */
final class Subsets {
    /** A subset with its fit. */
    record Model(BitSet terms, double rss, int rank) {
        int size() {
            return terms.cardinality();
        }

        /** The model that differs by one term. */
        Model toggled(int term, Sweep.Change change) {
            BitSet next = (BitSet) terms.clone();
            next.flip(term);
            int sign = next.get(term) ? 1 : -1;
            return new Model(next, Math.max(0, rss - sign * change.sumOfSquares()), rank + sign * change.df());
        }
    }

    /** A model from which terms can be dropped. */
    interface Droppable {
        Sweep.Change change(int term);

        /** Without a term. Only the terms to keep can be dropped afterwards. */
        Droppable without(int term, int[] keep);
    }

    private final Layout layout;
    private final Triangle triangle;
    /** By term, its columns of the triangle that are not all zero. */
    private final int[][] columns;
    /** By term, the terms that it is an interaction of. */
    private final List<BitSet> margins = new ArrayList<>();

    Subsets(Layout layout, Sketch sketch) {
        this.layout = layout;
        triangle = sketch.factor(layout.recipe().intercept());
        List<Recipe.Term> terms = layout.recipe().terms();
        columns = terms.stream()
                .map(term -> layout.columns(term)
                        .map(column -> column - layout.firstPredictor())
                        .filter(column -> !triangle.isConstant(column))
                        .toArray())
                .toArray(int[][]::new);
        for (Recipe.Term term : terms) {
            BitSet contained = new BitSet();
            IntStream.range(0, terms.size())
                    .filter(other -> term.contains(terms.get(other)))
                    .forEach(contained::set);
            margins.add(contained);
        }
    }

    int count() {
        return columns.length;
    }

    long rows() {
        return triangle.rows();
    }

    BitSet margins(int term) {
        return margins.get(term);
    }

    /** The terms that are out, and whose margins are all in. */
    int[] addable(BitSet terms) {
        return IntStream.range(0, count())
                .filter(term -> !terms.get(term) && margins(term).stream().allMatch(terms::get))
                .toArray();
    }

    /** The terms that are in, and are no margin of another that is in. */
    int[] droppable(BitSet terms) {
        BitSet free = (BitSet) terms.clone();
        terms.stream().forEach(term -> free.andNot(margins(term)));
        return free.stream().toArray();
    }

    int[] outside(BitSet terms) {
        return IntStream.range(0, count()).filter(term -> !terms.get(term)).toArray();
    }

    Model full() {
        BitSet all = new BitSet();
        all.set(0, count());
        return model(all);
    }

    Model model(BitSet terms) {
        LeastSquares fit = fit(terms);
        return new Model(terms, Math.pow(fit.residualNorm(0), 2), fit.rank());
    }

    Candidate candidate(BitSet terms) {
        int[] chosen = columnsOf(terms);
        LeastSquares fit = fit(terms);
        Solution solution = Solution.of(fit, 0);
        double[] coefficients = fit.scatter(solution.rounded());
        double[] slopes = new double[layout.firstResponse()];
        for (int k = 0; k < coefficients.length; k++) {
            slopes[chosen[k] + layout.firstPredictor()] = coefficients[k];
        }
        slopes[0] = 0;
        double[] origin =
                triangle.intercept() ? Arrays.copyOf(triangle.shift(), slopes.length) : new double[slopes.length];
        return new Candidate(origin, slopes, solution.centre(fit), fit.rank(), true);
    }

    /** A sweep from which terms that are out can be added. */
    Sweep forAdding(BitSet terms) {
        int first = triangle.intercept() ? 1 : 0;
        // Noise from the columns that explain this one counts too, and is not known here: hence the margin.
        double[] noise = IntStream.range(0, triangle.width())
                .mapToDouble(column -> 10 * triangle.noise(column))
                .toArray();
        Matrix centred = triangle.r().slice(first, triangle.width(), 0, triangle.width());
        return new Sweep(centred, columns, noise).without(terms.stream().toArray(), outside(terms));
    }

    Droppable forDropping(BitSet terms) {
        LeastSquares fit = fit(terms);
        if (fit.rank() < fit.predictors()) {
            return new Refitting(terms, fit);
        }
        Matrix dual = new Matrix(fit.rank(), fit.rank() + 1);
        System.arraycopy(fit.inverse().transpose().data(), 0, dual.data(), 0, fit.rank() * fit.rank());
        dual.setColumn(fit.rank(), fit.effects(0));
        int[] chosen = columnsOf(terms);
        int[][] positions = Arrays.stream(columns)
                .map(own -> Arrays.stream(own)
                        .map(column -> Arrays.binarySearch(chosen, column))
                        .toArray())
                .toArray(int[][]::new);
        return new Updating(new Sweep(dual, positions, new double[fit.rank()]));
    }

    private LeastSquares fit(BitSet terms) {
        int[] chosen = columnsOf(terms);
        return new LeastSquares(triangle.select(chosen), chosen.length - 1);
    }

    private int[] columnsOf(BitSet terms) {
        return Stream.of(
                        triangle.intercept() ? IntStream.of(0) : IntStream.empty(),
                        terms.stream().flatMap(term -> Arrays.stream(columns[term])),
                        IntStream.of(triangle.width() - 1))
                .flatMapToInt(part -> part)
                .toArray();
    }

    private record Updating(Sweep sweep) implements Droppable {
        @Override
        public Sweep.Change change(int term) {
            return sweep.change(term);
        }

        @Override
        public Droppable without(int term, int[] keep) {
            return new Updating(sweep.without(new int[] {term}, keep));
        }
    }

    /** With aliased columns there is no inverse to update: dropping one term may bring another's column to life. */
    private final class Refitting implements Droppable {
        private final BitSet terms;
        private final LeastSquares fit;

        Refitting(BitSet terms, LeastSquares fit) {
            this.terms = terms;
            this.fit = fit;
        }

        @Override
        public Sweep.Change change(int term) {
            Model smaller = model(less(term));
            int df = fit.rank() - smaller.rank;
            return new Sweep.Change(df == 0 ? 0 : Math.max(0, smaller.rss - Math.pow(fit.residualNorm(0), 2)), df);
        }

        @Override
        public Droppable without(int term, int[] keep) {
            return forDropping(less(term));
        }

        private BitSet less(int term) {
            BitSet rest = (BitSet) terms.clone();
            rest.clear(term);
            return rest;
        }
    }
}
