package io.plumbline.internal.output.report;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import java.io.PrintWriter;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Prints a table as CSV. */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*[-=+@]");

    private Csv() {}

    public static void print(PrintWriter out, View table) {
        CsvWriterSettings settings = new CsvWriterSettings();
        settings.getFormat().setLineSeparator("\n");
        settings.getFormat().setComment('\0');
        settings.trimValues(false);
        settings.setSkipEmptyLines(false);
        settings.setQuoteEscapingEnabled(true);
        // A spreadsheet may split at these too.
        settings.setQuotationTriggers(';', '\t', '\r');
        settings.setMaxColumns(table.columns().size() + 1);
        CsvWriter writer = new CsvWriter(out, settings);
        writer.writeRow(table.columns().stream().map(Csv::inert).toArray());
        for (List<@Nullable Object> row : table.rows()) {
            writer.writeRow(row.stream()
                    .map(cell -> cell instanceof String text ? inert(text) : cell)
                    .toArray());
        }
        writer.flush();
    }

    /** An apostrophe keeps a spreadsheet from running text as a formula. */
    private static String inert(String text) {
        return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }
}
