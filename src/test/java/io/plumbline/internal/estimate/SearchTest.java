package io.plumbline.internal.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.testing.Expect;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The searches and coordinate descent, on random correlated designs, against their definitions. */
class SearchTest {
    /** A sketch of predictors that share a factor, and a response that depends on a few. */
    static Ols problem(int rows, int p, long seed, boolean withRepeat) {
        Random random = new Random(seed);
        Matrix block = new Matrix(rows, p + 2);
        for (int i = 0; i < rows; i++) {
            block.set(i, 0, 1);
            double shared = 2 * random.nextGaussian();
            block.set(i, p + 1, 3 * random.nextGaussian());
            for (int j = 1; j <= p; j++) {
                block.set(
                        i,
                        j,
                        withRepeat && j == 3 ? block.get(i, 1) - block.get(i, 2) : shared + random.nextGaussian());
                block.add(i, p + 1, j % 3 == 1 ? block.get(i, j) / j : 0);
            }
        }
        Sketch sketch = Reduction.TSQR.empty(p + 2);
        sketch.add(new Block(block, rows, null));
        Fields fields = new Fields(IntStream.rangeClosed(0, p)
                .mapToObj(j -> new Field("x" + j, Kind.NUMBER))
                .toList());
        return Ols.of(
                new Layout(Draft.of(Parser.formula("x0 ~ ."), fields, Map.of(), Set.of(), Map.of(), false)
                        .recipe()),
                sketch,
                false);
    }

    @Property(tries = 40, seed = "5")
    void branchAndBoundFindsWhatTryingEverySubsetFinds(@ForAll long seed, @ForAll boolean withRepeat) {
        Ols ols = problem(25, 10, seed, withRepeat);
        double[] least = new double[11];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        for (long bits = 0; bits < 1024; bits++) {
            List<Recipe.Term> terms = BitSet.valueOf(new long[] {bits}).stream()
                    .mapToObj(ols.layout().recipe().terms()::get)
                    .toList();
            least[terms.size()] = Math.min(
                    least[terms.size()], Math.pow(ols.refit(true, terms).residualNorm(0), 2));
        }
        double[] found = BestSubsets.of(new Subsets(ols.layout(), ols.sketch())).stream()
                .mapToDouble(Subsets.Model::rss)
                .toArray();
        assertThat(found).containsExactly(least, within(1e-9));
    }

    @Property(tries = 30, seed = "6")
    void greedySearchesReportTheRssOfTheirModels(@ForAll long seed, @ForAll boolean withRepeat) {
        Ols ols = problem(30, 9, seed, withRepeat);
        Subsets subsets = new Subsets(ols.layout(), ols.sketch());
        Steps steps = new Steps(
                subsets,
                Tuning.of(Method.STEPWISE, JobKeys.EMPTY.settings(List.of(), List.of())),
                new Criteria(ols),
                30);
        assertThat(List.of(steps.forward(), steps.backward(), steps.floating()))
                .allSatisfy(path -> assertThat(path).hasSize(10));
        Stream.of(steps.forward(), steps.backward(), steps.stepwise(), steps.floating())
                .flatMap(List::stream)
                .forEach(model -> {
                    LeastSquares refitted = ols.refit(
                            true,
                            model.terms().stream()
                                    .mapToObj(ols.layout().recipe().terms()::get)
                                    .toList());
                    Expect.digits("rss", model.rss(), Math.pow(refitted.residualNorm(0), 2), 10);
                    assertThat(model.rank()).isEqualTo(refitted.rank());
                });
    }

    /** The objective is convex, so a point that no small move improves is its minimum. */
    @Property(tries = 30, seed = "7")
    void noMoveImprovesTheElasticNetsSolution(@ForAll long seed, @ForAll boolean wide, @ForAll boolean lasso) {
        Ols ols = problem(wide ? 12 : 80, 30, seed, true);
        CoordinateDescent descent = new CoordinateDescent(new Standardized(ols.sketch(), true, false));
        double alpha = lasso ? 1 : 0.4;
        List<Double> path = descent.path(alpha);
        List<Candidate> solved =
                path.stream().map(lambda -> descent.solve(lambda, alpha)).toList();
        assertThat(solved).hasSize(100).allMatch(Candidate::converged);
        assertThat(solved.get(0).slopes()).containsOnly(0);
        assertThat(descent.solve(path.get(0) * (1 - 1e-6), alpha).df()).isPositive();
        for (int step : new int[] {10, 50, 99}) {
            Candidate best = solved.get(step);
            ToDoubleFunction<double[]> objective = slopes ->
                    new Candidate(best.origin(), slopes, best.centre(), 0, true).rss(ols.sketch()) / 2 / ols.nobs()
                            + path.get(step)
                                    * Arrays.stream(slopes)
                                            .map(b -> alpha * Math.abs(b) + (1 - alpha) * b * b / 2)
                                            .sum();
            for (int move = 0; move < 60; move++) {
                double[] moved = best.slopes().clone();
                moved[1 + move / 2] += move % 2 == 0 ? 1e-6 : -1e-6;
                assertThat(objective.applyAsDouble(moved)).isGreaterThan(objective.applyAsDouble(best.slopes()));
            }
        }
    }

    @Test
    void aFailureToConvergeIsReported() {
        CoordinateDescent hurried =
                new CoordinateDescent(new Standardized(problem(12, 30, 1, false).sketch(), true, true), 1);
        assertThat(hurried.solve(1e-4, 1).converged()).isFalse();
    }
}
