package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A contrast that only a rare level varies is lost in the cross-products of a column for each level. */
class RecodedSketchesTest {
    private static final int SITES = 210;

    @TempDir
    Path folder;

    private Regression job;

    /** Too wide to start with TSQR. The level c weighs next to nothing in the first two periods. */
    @BeforeEach
    void generate() throws IOException {
        Random random = new Random(1);
        List<String> lines = new ArrayList<>(List.of("t,site,g,w,y"));
        for (int i = 0; i < 6 * SITES; i++) {
            int period = i / (2 * SITES);
            boolean rare = i % 101 == 5;
            lines.add(String.format(
                    Locale.ROOT,
                    "%d,s%d,%s,%s,%.3f",
                    period,
                    i % SITES,
                    rare ? "c" : random.nextBoolean() ? "a" : "b",
                    (rare && period < 2 ? 1e-11 : 1) * (0.5 + random.nextDouble()),
                    (rare ? 30 : 0) + random.nextGaussian()));
        }
        job = Regression.parse("weights = w, refine = never, factors.g.contrasts = helmert")
                .option("formula", "y ~ g + site")
                .withData(Files.write(folder.resolve("a.csv"), lines).toString());
    }

    @Test
    void aRefitTurnsToTsqr() {
        Regression tested = job.withBacktest("t", 1);

        Expect.digits(
                "mse",
                tested.fit(Sparks::never).table("backtest").number(0, "mse"),
                tested.option("solver", "tsqr")
                        .fit(Sparks::never)
                        .table("backtest")
                        .number(0, "mse"),
                9);
    }

    @Test
    void aRefitThatMayNotSaysSo() {
        assertThat(job.withBacktest("t", 1)
                        .option("solver", "gram")
                        .fit(Sparks::never)
                        .warnings())
                .anyMatch(warning -> warning.contains("cannot be trusted with the rows before t = 2"));
    }

    @Test
    void aStateTurnsToTsqrOrSaysWhatIsLost() {
        Regression early = job.option("data.query", "select * from data where t < 2");
        Regression stored = early.withState(folder + "/state");

        assertThat(stored.option("solver", "gram").fit(spark()).warnings())
                .anyMatch(warning -> warning.contains("cannot be trusted"));
        Expect.digits(
                "standard error",
                stored.fit(spark()).coefficients().where("term", "g2").number(0, "std_error"),
                early.option("solver", "tsqr")
                        .fit(spark())
                        .coefficients()
                        .where("term", "g2")
                        .number(0, "std_error"),
                9);
    }
}
