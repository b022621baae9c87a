package io.plumbline.internal.output.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.cli.Plumb;
import io.plumbline.testing.Command;
import io.plumbline.testing.Sparks;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reports in headless Chromium, with {@code -Dbrowser=chromium}. Leaves screenshots and prints in {@code target/screenshots}. */
@EnabledIfSystemProperty(named = "browser", matches = ".+")
class BrowserIT {
    /** Shows a report at a phone's width, and writes down what the browser made of it. */
    private static final String HARNESS = """
            <iframe src="report.html" width="360" height="800" onload="
              const page = this.contentDocument;
              const charts = [...page.querySelectorAll('figure > svg')];
              const clipped = charts.flatMap(chart => [...chart.querySelectorAll('text')].filter(text => {
                const a = text.getBoundingClientRect(), b = chart.getBoundingClientRect();
                return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
              }));
              document.title = ['overflow', page.documentElement.scrollWidth > 360, 'active', page.querySelectorAll('script, img, a').length,
                'drawn', charts.length > 1 && charts.every(chart => chart.getBoundingClientRect().width > 300), 'clipped', clipped.length].join(' ');
            "></iframe>""";

    @ParameterizedTest
    @ValueSource(strings = {"anscombe", "bicycle-counts", "prostate/lasso", "hostile"})
    void isReadableOnAPhoneAndRunsNothing(String job, @TempDir Path profile) throws Exception {
        Path folder = Path.of("target/screenshots", job).toAbsolutePath();
        FileUtils.deleteDirectory(folder.toFile());
        Plumb fit = job.equals("hostile")
                ? Plumb.run(
                        "fit",
                        "--data",
                        Sparks.RIDES,
                        "--formula",
                        "`<script>alert(1)</script>` ~ .",
                        "--out",
                        folder,
                        "--set",
                        "report=true",
                        "--set",
                        "data.query=select minutes `<script>alert(1)</script>`, km, concat('\"></text><img src=x>', repeat('w', 90), bike) g from data")
                : Plumb.run("fit", "jobs/" + job + ".conf", "--out", folder);
        assertThat(fit.code()).as(fit.err()).isZero();
        Files.writeString(folder.resolve("harness.html"), HARNESS);

        assertThat(browse(profile, folder.resolve("harness.html"), "--allow-file-access-from-files", "--dump-dom")
                        .out())
                .contains("<title>overflow false active 0 drawn true clipped 0</title>");
        browse(
                profile,
                folder.resolve("report.html"),
                "--window-size=1000,2600",
                "--screenshot=" + folder.resolve("desktop.png"));
        browse(
                profile,
                folder.resolve("report.html"),
                "--no-pdf-header-footer",
                "--print-to-pdf=" + folder.resolve("print.pdf"));
        assertThat(List.of(folder.resolve("desktop.png"), folder.resolve("print.pdf")))
                .allSatisfy(file -> assertThat(file).isNotEmptyFile());
    }

    private static Command browse(Path profile, Path page, String... options) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("browser"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--hide-scrollbars",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + profile));
        // Chromium does not start as root with its sandbox on.
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        command.addAll(List.of(options));
        command.add(page.toUri().toString());
        return Command.run(profile, Map.of(), command);
    }
}
