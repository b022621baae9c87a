package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE_EXPLAINED;
import static io.plumbline.internal.common.ColumnNames.DISPERSION;
import static io.plumbline.internal.common.ColumnNames.GROUP;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.SIGMA;
import static io.plumbline.internal.common.ColumnNames.THETA;

import io.plumbline.internal.infer.Sample;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The report's sections on a model for each group. */
record GroupSections(HtmlReport report) {
    List<Section> all() {
        Table summary = report.table("_summary");
        return List.of(plots(summary), fits(summary));
    }

    private Section plots(Table summary) {
        Table sample = report.tables().get(Sample.TABLE);
        Table bins = report.table("_r_squared");
        long shown = IntStream.range(0, summary.size())
                .mapToObj(i -> summary.text(i, GROUP))
                .distinct()
                .count();
        boolean hasMore = Arrays.stream(Figure.column(bins, "groups")).sum() > (double) shown;
        String first = hasMore ? "The first " + shown + " groups are shown. " : "";
        Section section = Section.titled("Groups")
                .plus(
                        hasMore
                                ? List.of(ModelFigures.histogram(
                                        bins, report.distribution().isLinear()))
                                : List.of());
        if (sample == null) {
            return section.withNote(first + "Fit with report = true to plot their rows.");
        }
        String response = summary.text(0, RESPONSE);
        boolean sampled = sample.size()
                < Arrays.stream(Figure.column(summary.where(RESPONSE, response), NOBS))
                        .sum();
        return section.withNote(first + (sampled ? "The plots show a random sample of each group's rows." : ""))
                .plus(new ResidualFigures(response, report.axis(), report.level())
                        .ofGroups(sample, String.join(", ", report.by())));
    }

    private Section fits(Table summary) {
        List<String> columns = report.distribution().isLinear()
                ? List.of(GROUP, RESPONSE, NOBS, R_SQUARED, SIGMA, P_VALUE)
                : List.of(GROUP, NOBS, DEVIANCE, DEVIANCE_EXPLAINED, DISPERSION, THETA, P_VALUE);
        return Section.titled("Fits")
                .withNote(HtmlReport.isRobust(summary) ? "The p-value of each whole fit is the classical one." : "")
                .plus("", summary, columns)
                .plus("Coefficients", report.table("_coefficients"), HtmlTables.coefficients(GROUP, RESPONSE));
    }
}
