package io.plumbline.cli;

import static io.plumbline.internal.common.ColumnNames.ALIASED;
import static io.plumbline.internal.common.ColumnNames.AUC;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.LOG_LOSS;
import static io.plumbline.internal.common.ColumnNames.MSE;
import static io.plumbline.internal.common.ColumnNames.STD_ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.VIF;

import io.plumbline.InProcess;
import io.plumbline.LinearModel;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Observations;
import io.plumbline.internal.infer.PeriodErrors;
import io.plumbline.internal.output.report.Json;
import io.plumbline.internal.output.report.Text;
import io.plumbline.internal.output.report.View;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prints a model, or one of its tables. Only a table that is large, or not local, needs Spark. */
record ModelPrinter(Console console, Engine engine, LinearModel model) {
    /** All tables but {@code observations} in JSON, the coefficients in CSV, and the report as text. */
    void print(Map<String, String> fields, @Nullable String table) {
        try (Datasets datasets = new Datasets(console)) {
            if (table != null || console.format == Console.Format.CSV) {
                console.print(fields, view(datasets, Objects.requireNonNullElse(table, CoefficientTable.NAME)));
            } else if (console.format == Console.Format.JSON) {
                Json.print(
                        console.out(),
                        fields,
                        model.tableNames().stream()
                                .filter(name -> !name.equals(Observations.TABLE))
                                .map(name -> view(datasets, name))
                                .toList());
            } else {
                console.out().print(model);
                if (!model.groupColumns().isEmpty()) {
                    console.out()
                            .print("\n"
                                    + Text.table(view(datasets, CoefficientTable.NAME)
                                            .without(Set.of(ALIASED, VIF, STD_ESTIMATE))));
                    if (model.tableNames().contains(PeriodErrors.TABLE)) {
                        console.out()
                                .print("\nBacktest:\n"
                                        + Text.table(view(datasets, PeriodErrors.TABLE)
                                                .without(Set.of(MSE, DEVIANCE, LOG_LOSS, AUC))));
                    }
                }
                console.out().flush();
            }
        }
    }

    private View view(Datasets datasets, String name) {
        if (model.tables().containsKey(name) || !model.tableNames().contains(name)) {
            return View.of(name, model.table(name));
        }
        int sorted = model.groupColumns().size();
        Optional<LocalTable> small = engine.isRunning() ? Optional.empty() : InProcess.table(model, name);
        return small.isPresent()
                ? datasets.view(name, small.get(), sorted)
                : datasets.view(name, model.dataset(engine.spark(), name), sorted);
    }
}
