package io.plumbline.internal.estimate;

import static io.plumbline.internal.common.ColumnNames.COVARIANCE;
import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.Inference;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.Projection;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.infer.Tests;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A two-stage fit, with the classical tests of its instruments.
 *
 * @param full least squares without instruments
 * @param second the second stage, with the sizes of the true residuals
 * @param residuals for each response, their coordinates in the first stage's basis
 */
public record TwoStageFit(
        Ols full,
        FirstStage first,
        Ols second,
        List<double[]> residuals,
        @Override Estimates estimates,
        RankDeficient rule,
        Inference inference)
        implements Fit {

    public static final String FIRST_STAGE = "first_stage";
    public static final String INSTRUMENTS = "instruments";

    /** Staiger and Stock's (1997) rule of thumb. */
    private static final double WEAK = 10;

    private record Line(String test, @Nullable String term, FTest result) {}

    @Override
    public Layout layout() {
        return full.layout();
    }

    @Override
    public double residualNorm(int response) {
        return second.solutions().get(response).residualNorm();
    }

    @Override
    public double residualNoise() {
        return IntStream.range(0, residuals.size())
                .mapToDouble(second.squares()::residualNoise)
                .max()
                .orElse(0);
    }

    @Override
    public Optional<Projection> projection() {
        return Optional.of(first.projection());
    }

    @Override
    public Map<String, Supplier<Table>> tables(Estimates chosen, Table run) {
        Map<String, Supplier<Table>> tables = new LinkedHashMap<>();
        tables.put(CoefficientTable.NAME, () -> CoefficientTable.ofWeighted(second, chosen, inference.level()));
        tables.put(SummaryTable.NAME, () -> SummaryTable.ofTwoStage(full, second, run));
        tables.put(FIRST_STAGE, () -> first.table(inference.level()));
        tables.put(INSTRUMENTS, () -> TableBuilder.byResponse(full.responses(), this::tests));
        if (!inference.restrictions().isEmpty()) {
            tables.put(Tests.NAME, () -> Tests.table(Map.of(), inference, layout(), chosen, run));
        }
        return tables;
    }

    private Table tests(int response) {
        List<Line> lines = new ArrayList<>(strengths());
        lines.add(new Line("wu-hausman", null, wuHausman(response)));
        lines.add(new Line("sargan", null, sargan(response)));
        return new TableBuilder(lines.size())
                .text("test", i -> lines.get(i).test)
                .text(TERM, i -> lines.get(i).term)
                .columnsOf(FTest.table(lines.stream().map(Line::result).toList()))
                .text(COVARIANCE, i -> "classical")
                .build();
    }

    /** For each instrumented column, the F test of the instruments in its first stage. */
    private List<Line> strengths() {
        return Arrays.stream(first.kept(false))
                .mapToObj(column -> {
                    LeastSquares without =
                            first.regress(IntStream.concat(Arrays.stream(first.kept(true)), IntStream.of(column))
                                    .mapToObj(first::fitted)
                                    .toList());
                    return new Line(
                            "weak-instruments",
                            layout().name(column),
                            ratio(
                                    without.residualNorm(0),
                                    first.rank() - without.rank(),
                                    first.residualNorm(column),
                                    first.dfResidual()));
                })
                .toList();
    }

    /** Whether the first stage's fitted values add to least squares, which they do if that is biased. */
    private FTest wuHausman(int response) {
        LeastSquares with = first.regress(Stream.of(
                        IntStream.concat(Arrays.stream(first.kept(true)), Arrays.stream(first.kept(false)))
                                .mapToObj(first::coordinates),
                        Arrays.stream(first.kept(false)).mapToObj(first::fitted),
                        Stream.of(first.coordinates(layout().firstResponse() + response)))
                .flatMap(part -> part)
                .toList());
        int df = with.rank() - full.rank();
        return ratio(Blas.norm(df, with.effects(0), full.rank()), df, with.residualNorm(0), full.dfResidual() - df);
    }

    /**
     * n R² of the residuals on the instruments: whether those that are to spare agree. R² is about zero. AER takes it
     * about the mean, which is the same with an intercept, and may be negative without one.
     */
    private FTest sargan(int response) {
        double[] all = residuals.get(response);
        double share = Math.pow(Blas.norm(first.rank(), all, 0) / Blas.norm(all), 2);
        int df = first.rank() - full.rank();
        return new FTest(df, Double.POSITIVE_INFINITY, df > 0 ? full.nobs() * share / df : Double.NaN);
    }

    private static FTest ratio(double gain, double df, double residual, double dfResidual) {
        return new FTest(df, dfResidual, Math.pow(gain / residual, 2) * dfResidual / df);
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = rule.warnings(second);
        strengths().stream()
                .filter(line -> line.result.statistic() < WEAK)
                .forEach(line -> warnings.add(String.format(
                        Locale.ROOT,
                        "The instruments are weak for %s: their first-stage F is %.3g, below %.0f. The estimates may be as biased as least squares, and their tests do not hold. Find stronger instruments.",
                        line.term,
                        line.result.statistic(),
                        WEAK)));
        if (full.dfResidual() == 0) {
            warnings.add(LeastSquaresFit.NO_DEGREES_OF_FREEDOM);
        }
        return warnings;
    }
}
