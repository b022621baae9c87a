package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.AIC;
import static io.plumbline.internal.common.ColumnNames.COVARIANCE_DF;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.DF;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.DISPERSION;
import static io.plumbline.internal.common.ColumnNames.FAMILY;
import static io.plumbline.internal.common.ColumnNames.ITERATIONS;
import static io.plumbline.internal.common.ColumnNames.LINK;
import static io.plumbline.internal.common.ColumnNames.NULL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.SUCCESS;
import static io.plumbline.internal.common.ColumnNames.THETA;
import static io.plumbline.internal.common.ColumnNames.THETA_STD_ERROR;

import io.plumbline.table.Table;
import java.util.function.UnaryOperator;

/** The lines in which R's {@code summary.glm} differs from {@code summary.lm}, from a model's summary table. */
final class GlmText {
    private GlmText() {}

    /** Whether the model is a generalized one. Those of format version 1 may have no column for the family. */
    static boolean applies(Table summary) {
        return summary.columnNames().contains(FAMILY)
                && !(summary.text(0, FAMILY).equals("gaussian")
                        && summary.text(0, LINK).equals("identity"));
    }

    static String family(Table summary) {
        Object success = summary.get(0, SUCCESS);
        return "Family: %s,  link: %s%s\n"
                .formatted(
                        summary.text(0, FAMILY),
                        summary.text(0, LINK),
                        success == null ? "" : ",  success: " + Text.printable(success.toString()));
    }

    /** The letter of a coefficient's test. */
    static String statistic(Table summary) {
        return applies(summary) && summary.get(0, COVARIANCE_DF) == null ? "z" : "t";
    }

    static String statistics(Table summary) {
        UnaryOperator<String> number = column -> Text.number(summary.number(0, column), 5);
        StringBuilder text = new StringBuilder("(Dispersion parameter for %s family taken to be %s)\n\n"
                .formatted(summary.text(0, FAMILY), number.apply(DISPERSION)));
        text.append("    Null deviance: %s on %s degrees of freedom\n"
                .formatted(
                        number.apply(NULL_DEVIANCE),
                        Math.round(summary.number(0, DF_RESIDUAL) + summary.number(0, DF))));
        text.append("Residual deviance: %s on %s degrees of freedom\n"
                .formatted(number.apply(DEVIANCE), summary.text(0, DF_RESIDUAL)));
        if (summary.number(0, ROWS_DROPPED) > 0) {
            text.append("  (%s observations deleted due to missingness)\n".formatted(summary.text(0, ROWS_DROPPED)));
        }
        text.append("AIC: %s\n".formatted(number.apply(AIC)));
        if (summary.get(0, THETA) != null) {
            text.append("Theta: %s%s\n"
                    .formatted(
                            number.apply(THETA),
                            summary.get(0, THETA_STD_ERROR) == null
                                    ? ", as given"
                                    : ",  std. error: " + number.apply(THETA_STD_ERROR)));
        }
        return text + "Fisher scoring iterations: %s\n".formatted(summary.text(0, ITERATIONS));
    }
}
