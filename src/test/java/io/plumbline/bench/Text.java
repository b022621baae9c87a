package io.plumbline.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.plumbline.Regression;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.data.text.Tokens;
import java.io.File;
import java.io.FileInputStream;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;

/** One CSV file of mixed columns: a job of several passes over it, and the cutting of it into fields alone. */
record Text(Generated data) {
    private File file() {
        String folder = data.stored(
                "text",
                path -> data.spark()
                        .read()
                        .parquet(data.mixed())
                        .where("year < 2024")
                        .coalesce(1)
                        .write()
                        .option("header", true)
                        .csv(path));
        return requireNonNull(new File(folder).listFiles((parent, name) -> name.endsWith(".csv")))[0];
    }

    void passes() {
        File out = new File("target/benchmark/model");
        FileUtils.deleteQuietly(out);
        Regression plain = Regression.of("log(minutes) ~ log(km) + age + bike + factor(hour)")
                .withData(file().getPath());
        Regression full =
                plain.with(Regression.Covariance.HC3).option("report", true).withOutput(out.getPath(), true);
        full.fit(data.spark());
        System.out.printf(
                "%,d MB of CSV, once: a plain fit %.1f s, with HC3 and a report %.1f s%n",
                file().length() / 1_000_000,
                Stopwatch.once(() -> plain.fit(data.spark())),
                Stopwatch.once(() -> full.fit(data.spark())));
    }

    /** Each counts the characters of the column {@code bike} on one thread, and so must find every field. */
    void tokenizers() {
        File file = file();
        int column = 4;
        long[] counts = new long[3];
        Runnable[] contestants = {
            counting(counts, 0, () -> Tokens.characters(new FileInputStream(file), column)),
            counting(counts, 1, () -> univocity(file, column)),
            counting(counts, 2, () -> duckDb(file, column))
        };
        double[] seconds = Stopwatch.medians(contestants);
        Stopwatch.agree("univocity's count", (double) counts[0], (double) counts[1], 0);
        Stopwatch.agree("DuckDB's count", (double) counts[0], (double) counts[2], 0);
        double megabytes = (double) file.length() / 1e6;
        System.out.printf(
                "MB of CSV a second on one thread: Plumbline %.0f, univocity %.0f, DuckDB %.0f%n",
                megabytes / seconds[0], megabytes / seconds[1], megabytes / seconds[2]);
    }

    private static Runnable counting(long[] counts, int position, Callable<Long> count) {
        return () -> counts[position] = Failures.explaining("The file", count);
    }

    private static long univocity(File file, int column) {
        CsvParserSettings settings = new CsvParserSettings();
        settings.selectIndexes(column);
        settings.setReadInputOnSeparateThread(false);
        long characters = 0;
        for (String[] row : new CsvParser(settings).iterate(file, UTF_8)) {
            characters += row[0].length();
        }
        return characters;
    }

    private static long duckDb(File file, int column) throws SQLException {
        try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = duck.createStatement()) {
            sql.execute("set threads = 1");
            try (ResultSet result = sql.executeQuery(String.format(
                    Locale.ROOT,
                    "select sum(length(column%d)) from read_csv('%s', header = false, all_varchar = true)",
                    column,
                    file))) {
                return result.next() ? result.getLong(1) : 0;
            }
        }
    }
}
