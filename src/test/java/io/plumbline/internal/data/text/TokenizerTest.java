package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.plumbline.error.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TokenizerTest {
    private static final Syntax COMMAS = new Syntax(new Encoding(null, 0), ',');

    /** Cut anywhere, a file gives its rows once each; or its first part says that the cut was inside quotes. */
    @Property(tries = 500, seed = "8")
    void twoSplitsReadWhatAnotherLibraryWrote(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<String> pieces = List.of("a", "é", "1", ",", "\"", " b ", "a", "1", "a", "1", "\n");
        List<List<String>> rows = Stream.generate(() -> Stream.generate(
                                () -> random.ints(1 + random.nextInt(3), 0, pieces.size())
                                        .mapToObj(pieces::get)
                                        .collect(joining()))
                        .limit(3)
                        .toList())
                .limit(6)
                .toList();
        CsvWriterSettings settings = new CsvWriterSettings();
        settings.setQuoteAllFields(true);
        settings.trimValues(false);
        settings.getFormat().setLineSeparator(List.of("\n", "\r\n", "\r").get(random.nextInt(3)));
        StringWriter text = new StringWriter();
        new CsvWriter(text, settings)
                .writeStringRowsAndClose(
                        rows.stream().map(row -> row.toArray(String[]::new)).toList());
        byte[] bytes = text.toString().getBytes(UTF_8);
        assertThat(read(new Tokenizer(new ByteArrayInputStream(bytes), COMMAS, "f", 0, Long.MAX_VALUE, 1)))
                .isEqualTo(rows);

        int cut = 1 + random.nextInt(bytes.length - 1);
        List<List<String>> found;
        try {
            found = read(new Tokenizer(new ByteArrayInputStream(bytes), COMMAS, "f", 0, cut, 1));
        } catch (InvalidInputException e) {
            assertThat(e).hasMessageContaining("multiLine");
            return;
        }
        Tokenizer second = new Tokenizer(
                new ByteArrayInputStream(bytes, cut - 1, bytes.length), COMMAS, "f", cut - 1, Long.MAX_VALUE, 0);
        second.skipLine();
        found.addAll(read(second));
        assertThat(found).isEqualTo(rows);
    }

    /** Backslashes mean what their writer meant, with no sign of which writer it was. */
    @Property(tries = 1000, seed = "10")
    void readsBothWaysOfEscaping(@ForAll long seed, @ForAll boolean asSpark) throws IOException {
        Random random = new Random(seed);
        List<String> pieces = List.of("12\" pipe", "5\"", "\"q\"", "a, b", "C:\\dir\\", "x\\y", "a\nb", "w");
        List<List<String>> rows = Stream.generate(() -> Stream.generate(
                                () -> random.ints(1 + random.nextInt(2), 0, pieces.size())
                                        .mapToObj(pieces::get)
                                        .collect(joining(" ")))
                        .limit(3)
                        .toList())
                .limit(4)
                .toList();
        CsvWriterSettings settings = new CsvWriterSettings();
        settings.setQuoteEscapingEnabled(true);
        settings.getFormat().setQuoteEscape(asSpark ? '\\' : '"');
        StringWriter text = new StringWriter();
        new CsvWriter(text, settings)
                .writeStringRowsAndClose(
                        rows.stream().map(row -> row.toArray(String[]::new)).toList());
        byte[] bytes = text.toString().getBytes(UTF_8);
        assertThat(read(new Tokenizer(new ByteArrayInputStream(bytes), COMMAS, "f", 0, Long.MAX_VALUE, 1)))
                .as(text.toString())
                .isEqualTo(rows);
    }

    @Property(tries = 2000, seed = "9")
    void numbersAreRoundedAsJavaRoundsThem(@ForAll long bits) {
        double value = Double.longBitsToDouble(bits);
        if (Double.isFinite(value)) {
            assertThat(NumberText.parse(Double.toString(value).replace('.', ','), ',')
                            .value())
                    .isEqualTo(value);
        }
    }

    private static List<List<String>> read(Tokenizer tokenizer) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        while (tokenizer.next()) {
            rows.add(tokenizer.copy().fields());
        }
        return rows;
    }
}
