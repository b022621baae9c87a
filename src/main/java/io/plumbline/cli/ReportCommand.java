package io.plumbline.cli;

import io.plumbline.LinearModel;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.Report;
import io.plumbline.internal.output.report.View;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "report", description = "Write report.html into a saved model's folder.")
final class ReportCommand implements Callable<Integer> {
    private final Engine engine;

    @Parameters(paramLabel = "DIR", description = "The folder that a fit wrote.")
    String folder = "";

    @Mixin
    Console console = new Console();

    ReportCommand(Engine engine) {
        this.engine = engine;
    }

    @Override
    public Integer call() {
        return console.attempt(null, () -> {
            String page = LinearModel.load(engine.hadoop(folder), folder).toHtml();
            Location file = Report.write(engine.locate(folder), page);
            console.print(Map.of(), new View("report", List.of("path"), List.of(List.of(file.toString()))));
        });
    }
}
