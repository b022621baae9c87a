package io.plumbline.internal.output.report;

import io.plumbline.table.Table;
import java.util.function.UnaryOperator;

/** The lines in which R's {@code summary.glm} differs from {@code summary.lm}, from a model's summary table. */
final class GlmText {
    private GlmText() {}

    /** Whether the model is a generalized one. Those of format version 1 may have no column for the family. */
    static boolean applies(Table summary) {
        return summary.columnNames().contains("family")
                && !(summary.text(0, "family").equals("gaussian")
                        && summary.text(0, "link").equals("identity"));
    }

    static String family(Table summary) {
        Object success = summary.get(0, "success");
        return "Family: %s,  link: %s%s\n"
                .formatted(
                        summary.text(0, "family"),
                        summary.text(0, "link"),
                        success == null ? "" : ",  success: " + Text.printable(success.toString()));
    }

    /** The letter of a coefficient's test. */
    static String statistic(Table summary) {
        return applies(summary) && summary.get(0, "covariance_df") == null ? "z" : "t";
    }

    static String statistics(Table summary) {
        UnaryOperator<String> number = column -> Text.number(summary.number(0, column), 5);
        StringBuilder text = new StringBuilder("(Dispersion parameter for %s family taken to be %s)\n\n"
                .formatted(summary.text(0, "family"), number.apply("dispersion")));
        text.append("    Null deviance: %s on %s degrees of freedom\n"
                .formatted(
                        number.apply("null_deviance"),
                        Math.round(summary.number(0, "df_residual") + summary.number(0, "df"))));
        text.append("Residual deviance: %s on %s degrees of freedom\n"
                .formatted(number.apply("deviance"), summary.text(0, "df_residual")));
        if (summary.number(0, "rows_dropped") > 0) {
            text.append("  (%s observations deleted due to missingness)\n".formatted(summary.text(0, "rows_dropped")));
        }
        text.append("AIC: %s\n".formatted(number.apply("aic")));
        if (summary.get(0, "theta") != null) {
            text.append("Theta: %s%s\n"
                    .formatted(
                            number.apply("theta"),
                            summary.get(0, "theta_std_error") == null
                                    ? ", as given"
                                    : ",  std. error: " + number.apply("theta_std_error")));
        }
        return text + "Fisher scoring iterations: %s\n".formatted(summary.text(0, "iterations"));
    }
}
