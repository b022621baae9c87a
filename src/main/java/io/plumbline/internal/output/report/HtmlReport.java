package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.ADJ_R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.AIC;
import static io.plumbline.internal.common.ColumnNames.AUC;
import static io.plumbline.internal.common.ColumnNames.BIC;
import static io.plumbline.internal.common.ColumnNames.CONF_HIGH;
import static io.plumbline.internal.common.ColumnNames.CONF_LOW;
import static io.plumbline.internal.common.ColumnNames.COVARIANCE;
import static io.plumbline.internal.common.ColumnNames.CV_MSE;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE_EXPLAINED;
import static io.plumbline.internal.common.ColumnNames.DF;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.DISPERSION;
import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.GROUP;
import static io.plumbline.internal.common.ColumnNames.LEVERAGE;
import static io.plumbline.internal.common.ColumnNames.LOG_LOSS;
import static io.plumbline.internal.common.ColumnNames.MEAN_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.MESSAGE;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.NULL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RANK;
import static io.plumbline.internal.common.ColumnNames.RESIDUAL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.RMSE;
import static io.plumbline.internal.common.ColumnNames.ROLE;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.ROWS_HELD_OUT;
import static io.plumbline.internal.common.ColumnNames.ROWS_READ;
import static io.plumbline.internal.common.ColumnNames.ROWS_SEPARATED;
import static io.plumbline.internal.common.ColumnNames.ROWS_ZERO_WEIGHT;
import static io.plumbline.internal.common.ColumnNames.RSS;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.SELECTED;
import static io.plumbline.internal.common.ColumnNames.SIGMA;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;
import static io.plumbline.internal.common.ColumnNames.SUM_SQ;
import static io.plumbline.internal.common.ColumnNames.TERM;
import static io.plumbline.internal.common.ColumnNames.THETA;
import static io.plumbline.internal.common.ColumnNames.TRAINING_NOBS;
import static io.plumbline.internal.common.ColumnNames.VIF;
import static io.plumbline.internal.common.ColumnNames.WITHIN_R_SQUARED;
import static io.plumbline.internal.output.report.HtmlTables.MAX_CELL;
import static io.plumbline.internal.output.report.HtmlTables.grid;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.samskivert.mustache.Mustache;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.estimate.Tuning;
import io.plumbline.internal.estimate.TwoStageFit;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.infer.Anova;
import io.plumbline.internal.infer.Autocorrelation;
import io.plumbline.internal.infer.Calibration;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Holdout;
import io.plumbline.internal.infer.PeriodErrors;
import io.plumbline.internal.infer.Spectrum;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.infer.Tests;
import io.plumbline.table.Table;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A model as one page that needs no network. Every table and plot is bounded, and so is the page.
 *
 * @param facts about the data and the run, by label
 * @param axis the column that the response is plotted against, or null
 * @param tables the model's small tables, with the hidden ones
 */
public record HtmlReport(
        String formula,
        Map<String, String> facts,
        List<String> by,
        Distribution distribution,
        @Nullable Field axis,
        double level,
        String criterion,
        Map<String, Table> tables) {
    private static final int MAX_RESPONSES = 2;

    private static final List<String> COEFFICIENTS =
            List.of(TERM, ESTIMATE, STD_ERROR, STATISTIC, P_VALUE, CONF_LOW, CONF_HIGH, VIF);

    public String render() {
        List<Map<String, Object>> sections = by.isEmpty() ? single() : grouped();
        Table warnings = table("warnings");
        Map<String, Object> page = Map.of(
                "formula", Text.shorten(formula.strip(), 600),
                "facts",
                        facts.entrySet().stream()
                                .map(fact ->
                                        Map.of("label", fact.getKey(), "value", Text.shorten(fact.getValue(), 600)))
                                .toList(),
                "warnings",
                        IntStream.range(0, Math.min(30, warnings.size()))
                                .mapToObj(i -> Text.shorten(warnings.text(i, MESSAGE), 600))
                                .toList(),
                "sections", sections);
        try (var template =
                new InputStreamReader(requireNonNull(HtmlReport.class.getResourceAsStream("report.mustache")), UTF_8)) {
            return Mustache.compiler()
                    .emptyStringIsFalse(true)
                    .compile(template)
                    .execute(page);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<Map<String, Object>> single() {
        Table summary = table(SummaryTable.NAME);
        List<Map<String, Object>> sections = new ArrayList<>();
        for (int k = 0; k < Math.min(MAX_RESPONSES, summary.size()); k++) {
            String response = summary.text(k, RESPONSE);
            String of = summary.size() > 1 ? " of " + Text.shorten(response, MAX_CELL) : "";
            Function<String, Optional<Table>> own =
                    name -> Optional.ofNullable(tables.get(name)).map(table -> table.where(RESPONSE, response));
            Table fit = summary.where(RESPONSE, response);
            Table coefficients = own.apply(CoefficientTable.NAME).orElseThrow();
            sections.add(section(
                    "Fit" + of,
                    summary.size() > MAX_RESPONSES
                            ? "The first " + MAX_RESPONSES + " of " + summary.size() + " responses are shown."
                            : "",
                    cards(fit, own.apply(Holdout.TABLE)),
                    List.of(grid("Coefficients", coefficients, COEFFICIENTS)),
                    Stream.concat(
                                    ModelFigures.estimates(coefficients, level).stream(),
                                    Optional.ofNullable(tables.get(Spectrum.VALUES))
                                            .flatMap(ModelFigures::spectrum)
                                            .stream())
                            .toList()));
            own.apply(Tuning.PATH)
                    .or(() -> own.apply(Tuning.SELECTION))
                    .filter(path -> path.size() > 1)
                    .ifPresent(path -> sections.add(section(
                            "Choice of the model",
                            "",
                            List.of(),
                            own
                                    .apply(Tuning.SELECTION)
                                    .map(steps -> grid(
                                            "", steps, List.of("size", "terms", RSS, "cp", AIC, BIC, CV_MSE, SELECTED)))
                                    .stream()
                                    .toList(),
                            ModelFigures.path(path, table(CoefficientTable.ALONG_PATH), criterion))));
            own.apply(TwoStageFit.INSTRUMENTS)
                    .ifPresent(tests -> sections.add(section(
                            "Instruments" + of,
                            "These tests and the first stage use the classical covariance.",
                            List.of(),
                            List.of(
                                    grid("Tests", tests, List.of("test", TERM, DF, DF_RESIDUAL, STATISTIC, P_VALUE)),
                                    grid(
                                            "First stage",
                                            table(TwoStageFit.FIRST_STAGE),
                                            Stream.concat(Stream.of(RESPONSE), COEFFICIENTS.stream())
                                                    .toList())),
                            List.of())));
            own.apply(PeriodErrors.TABLE)
                    .filter(periods -> periods.size() > 0)
                    .ifPresent(periods -> sections.add(backtest(of, periods)));
            own.apply(Calibration.TABLE)
                    .ifPresent(bins -> sections.add(
                            section("Calibration", "", List.of(), List.of(), List.of(GlmFigures.calibration(bins)))));
            sections.add(own.apply("_sample")
                    .map(sample -> section(
                            "Residuals" + of,
                            sampleNote(sample, fit),
                            List.of(),
                            List.of(),
                            Stream.concat(
                                            residuals(response, sample, fit).stream(),
                                            own
                                                    .apply(Autocorrelation.TABLE)
                                                    .flatMap(ModelFigures::autocorrelation)
                                                    .stream())
                                    .toList()))
                    .orElseGet(() -> section(
                            "Residuals" + of,
                            "Fit with report = true to plot the residuals.",
                            List.of(),
                            List.of(),
                            List.of())));
            List<Map<String, Object>> tests = Stream.concat(
                            own
                                    .apply(Tests.NAME)
                                    .map(table -> grid(
                                            "Hypotheses",
                                            table,
                                            List.of("name", DF, DF_RESIDUAL, STATISTIC, P_VALUE, COVARIANCE)))
                                    .stream(),
                            own
                                    .apply(Anova.SEQUENTIAL)
                                    .map(table -> grid(
                                            distribution.isLinear()
                                                    ? "Analysis of variance, in order"
                                                    : "Analysis of deviance, in order",
                                            table,
                                            List.of(TERM, DF, SUM_SQ, DEVIANCE, RESIDUAL_DEVIANCE, STATISTIC, P_VALUE)))
                                    .stream())
                    .toList();
            if (!tests.isEmpty()) {
                sections.add(section("Tests" + of, "", List.of(), tests, List.of()));
            }
        }
        return sections;
    }

    private Map<String, Object> backtest(String of, Table periods) {
        List<String> columns =
                new ArrayList<>(List.of(periods.columnNames().get(0), TRAINING_NOBS, NOBS, ROWS_DROPPED, RMSE));
        columns.addAll(distribution.isLinear() ? List.of(R_SQUARED) : List.of(MEAN_DEVIANCE, LOG_LOSS, AUC));
        return section(
                "Backtest" + of,
                "Each period is predicted by the same model, fitted to the rows before it.",
                List.of(),
                List.of(grid("", BacktestFigures.labelled(periods), columns)),
                BacktestFigures.errors(periods).stream().toList());
    }

    private List<Map<String, Object>> grouped() {
        Table summary = table("_summary");
        Table sample = tables.get("_sample");
        double groups =
                Arrays.stream(Figure.column(table("_r_squared"), "groups")).sum();
        long shown = IntStream.range(0, summary.size())
                .mapToObj(i -> summary.text(i, GROUP))
                .distinct()
                .count();
        boolean sampled = sample != null
                && sample.size()
                        < Arrays.stream(Figure.column(summary.where(RESPONSE, summary.text(0, RESPONSE)), NOBS))
                                .sum();
        String note = (groups > (double) shown ? "The first " + shown + " groups are shown. " : "")
                + (sample == null
                        ? "Fit with report = true to plot their rows."
                        : sampled ? "The plots show a random sample of each group's rows." : "");
        List<Figure> figures = new ArrayList<>(
                sample == null
                        ? List.of()
                        : new ResidualFigures(summary.text(0, RESPONSE), axis, level)
                                .ofGroups(sample, String.join(", ", by)));
        if (groups > (double) shown) {
            figures.add(0, ModelFigures.histogram(table("_r_squared"), distribution.isLinear()));
        }
        return List.of(
                section("Groups", note, List.of(), List.of(), figures),
                section(
                        "Fits",
                        isRobust(summary) ? "The p-value of each whole fit is the classical one." : "",
                        List.of(),
                        List.of(
                                grid(
                                        "",
                                        summary,
                                        distribution.isLinear()
                                                ? List.of(GROUP, RESPONSE, NOBS, R_SQUARED, SIGMA, P_VALUE)
                                                : List.of(
                                                        GROUP,
                                                        NOBS,
                                                        DEVIANCE,
                                                        DEVIANCE_EXPLAINED,
                                                        DISPERSION,
                                                        THETA,
                                                        P_VALUE)),
                                grid(
                                        "Coefficients",
                                        table("_coefficients"),
                                        Stream.concat(Stream.of(GROUP, RESPONSE), COEFFICIENTS.stream())
                                                .toList())),
                        List.of()));
    }

    private static String sampleNote(Table sample, Table summary) {
        int training = sample.where(ROLE, "training").size();
        int holdout = sample.where(ROLE, "holdout").size();
        // Older models lack the column.
        double separated = summary.columnNames().contains(ROWS_SEPARATED) ? summary.number(0, ROWS_SEPARATED) : 0;
        double rows = summary.number(0, ROWS_READ)
                - separated
                - summary.number(0, ROWS_DROPPED)
                - summary.number(0, ROWS_ZERO_WEIGHT)
                - summary.number(0, ROWS_HELD_OUT);
        String influential =
                sample.where(ROLE, "influential").size() > 0 ? ", and in red the most influential of all" : "";
        return (training < rows
                        ? String.format(
                                Locale.ROOT,
                                "The plots show a random sample of %,d of the %,.0f training rows%s.",
                                training,
                                rows,
                                influential)
                        : "")
                + (holdout > 0 && holdout < summary.number(0, ROWS_HELD_OUT)
                        ? String.format(Locale.ROOT, " Of the held-out rows they show a sample of %,d.", holdout)
                        : "");
    }

    private List<Figure> residuals(String response, Table sample, Table summary) {
        ResidualFigures figures = new ResidualFigures(response, axis, level);
        boolean hasInfluence = !tables.containsKey(TwoStageFit.INSTRUMENTS)
                && Arrays.stream(Figure.column(sample, LEVERAGE)).anyMatch(Double::isFinite);
        return distribution.isLinear()
                ? figures.of(sample, hasInfluence ? OptionalDouble.of(summary.number(0, RANK)) : OptionalDouble.empty())
                : new GlmFigures(figures, distribution.family(), summary.number(0, DISPERSION)).of(sample);
    }

    private List<Map<String, String>> cards(Table summary, Optional<Table> holdout) {
        boolean linear = distribution.isLinear();
        List<Map<String, String>> cards = new ArrayList<>(HtmlTables.cards(
                "",
                summary,
                linear
                        ? List.of(NOBS, R_SQUARED, ADJ_R_SQUARED, WITHIN_R_SQUARED, SIGMA)
                        : List.of(NOBS, DEVIANCE, NULL_DEVIANCE, DEVIANCE_EXPLAINED, DISPERSION, THETA)));
        cards.addAll(HtmlTables.cards(
                isRobust(summary) ? "Classical " : "",
                summary,
                linear ? List.of(STATISTIC, P_VALUE) : List.of(P_VALUE)));
        cards.addAll(HtmlTables.cards("", summary, List.of(AIC, BIC)));
        holdout.ifPresent(errors -> cards.addAll(HtmlTables.cards(
                "Holdout ", errors, linear ? List.of(RMSE, R_SQUARED) : List.of(RMSE, MEAN_DEVIANCE, LOG_LOSS, AUC))));
        return cards;
    }

    /** If so, the test of all terms together does not follow the coefficients: it is always the classical one. */
    private static boolean isRobust(Table summary) {
        return summary.size() > 0 && summary.get(0, COVARIANCE) instanceof String name && !name.equals("classical");
    }

    private static Map<String, Object> section(
            String title,
            String note,
            List<Map<String, String>> cards,
            List<Map<String, Object>> grids,
            List<Figure> figures) {
        return Map.of(
                "title",
                title,
                "note",
                note,
                "cards",
                cards,
                "grids",
                grids,
                "figures",
                figures.stream()
                        .map(figure -> Map.of(
                                "title",
                                figure.chart().title(),
                                "svg",
                                figure.chart().svg(),
                                "caption",
                                figure.caption(),
                                "legend",
                                figure.legend()))
                        .toList());
    }

    private Table table(String name) {
        return requireNonNull(tables.get(name), name);
    }
}
