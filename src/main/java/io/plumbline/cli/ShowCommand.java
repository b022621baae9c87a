package io.plumbline.cli;

import io.plumbline.model.FittedModel;
import io.plumbline.model.LargeTable;
import io.plumbline.model.ModelFolder;
import io.plumbline.report.TextReport;
import io.plumbline.report.View;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Print a saved model, or one of its tables.", sortOptions = false)
final class ShowCommand implements Callable<Integer> {
    private final Engine engine;

    @Parameters(paramLabel = "DIR", description = "The folder that a fit wrote.")
    String folder = "";

    @Option(names = "--table", paramLabel = "NAME", description = "Such as coefficients, summary or anova.")
    @Nullable
    String table;

    @Mixin
    Console console = new Console();

    ShowCommand(Engine engine) {
        this.engine = engine;
    }

    @Override
    public Integer call() {
        return console.attempt(null, this::show);
    }

    /** Only a large table needs Spark. */
    private void show() throws IOException {
        FittedModel model = ModelFolder.read(engine.locate(folder));
        if (table == null) {
            console.print(
                    Map.of(),
                    View.of(model.tables()),
                    () -> TextReport.of(model.formula(), model.level(), model.tables()));
            console.warn(model.warnings());
            return;
        }
        LargeTable large = model.large().get(table);
        if (large == null) {
            console.print(Map.of(), View.of(table, model.table(table)));
        } else {
            Datasets.print(console, table, large.read(engine.spark()));
        }
    }
}
