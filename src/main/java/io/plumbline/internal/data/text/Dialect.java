package io.plumbline.internal.data.text;

import io.plumbline.error.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a text file, as its first rows show it.
 *
 * @param dataOffset where the rows after the header start, in the bytes that the tokenizer reads
 */
record Dialect(Syntax syntax, Header header, long dataOffset, long dataLine) {
    private static final int ROWS = 100;
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=(.)\"?\\W*?[\\r\\n]");

    /** In order of preference: a comma is the likeliest to be in the values too. */
    private static final List<Integer> SEPARATORS =
            List.of((int) '\t', (int) ';', (int) '|', (int) ',', Syntax.WIDE_SPACES, Syntax.SPACES);

    /** A reading of the first rows under one separator. */
    private record Trial(
            Syntax syntax,
            List<Line> lines,
            List<long[]> ends,
            Optional<Header> header,
            @Nullable InvalidInputException problem) {
        /** The share of the rows below the header that are as wide as it is. */
        double fit() {
            if (header.isEmpty() || header.get().names().size() < 2) {
                return 0;
            }
            int width = header.get().names().size();
            List<Line> rows = lines.stream()
                    .filter(line -> line.number() > header.get().line())
                    .toList();
            long matching = rows.stream()
                    .filter(row -> row.size() >= width && row.extent() <= width)
                    .count();
            // Words in a title or in the values should not make spaces win over a true separator.
            return (matching + 0.5)
                    / (rows.size() + 1)
                    * (syntax.isAligned() ? 0.5 : 1)
                    / (rows.isEmpty() && lines.size() > 1 ? 100 : 1)
                    * Math.min(1, (rows.size() + 1.0) * 2 / lines.size());
        }
    }

    /** Detects the dialect of a file's first bytes; or nothing, if they hold no row. */
    static Optional<Dialect> detect(byte[] head, Encoding encoding, TextOptions options, String file)
            throws IOException {
        String text = new String(head, StandardCharsets.ISO_8859_1);
        Matcher declared = SEPARATOR_LINE.matcher(text);
        boolean declares = declared.lookingAt();
        List<Integer> separators = options.separator() != null
                ? (options.separator().equals("spaces")
                        ? List.of(Syntax.WIDE_SPACES, Syntax.SPACES)
                        : List.of((int) options.separator().charAt(0)))
                : declares ? List.of((int) declared.group(1).charAt(0)) : SEPARATORS;
        int skipped = Math.max(options.skipLines(), declares ? 1 : 0);

        List<Trial> trials = new ArrayList<>();
        for (int separator : separators) {
            if (separators.size() <= 2 || separator < 0 || separator == ',' || text.indexOf(separator) >= 0) {
                trials.add(attempt(head, new Syntax(encoding, separator), skipped, options.skipLines() >= 0, file));
            }
        }
        Trial best = trials.stream().max(Comparator.comparingDouble(Trial::fit)).orElseThrow();
        if (best.fit() == 0 && separators.size() > 2) {
            // A single column, or no table at all. A semicolon leaves decimal commas whole.
            Trial single = attempt(head, new Syntax(encoding, ';'), skipped, options.skipLines() >= 0, file);
            best = single.lines.isEmpty()
                            || single.header
                                    .filter(header -> !header.names().get(0).matches(".*[,\t|].*"))
                                    .isPresent()
                    ? single
                    : best;
        }
        if (best.header.isEmpty() && best.problem != null) {
            throw best.problem;
        }
        if (best.lines.isEmpty()) {
            return Optional.empty();
        }
        Header header = best.header.orElseThrow(() -> new InvalidInputException(
                "%s has no header. Add a line that names the columns; or, if their names are numbers, set data.skip-lines.",
                file));
        long[] end =
                best.ends.get(best.lines.stream().map(Line::number).toList().indexOf(header.line()));
        return Optional.of(new Dialect(best.syntax, header, end[0], end[1]));
    }

    private static Trial attempt(byte[] head, Syntax syntax, int skipped, boolean given, String file)
            throws IOException {
        Tokenizer tokenizer = new Tokenizer(new ByteArrayInputStream(head), syntax, file, 0, Long.MAX_VALUE, 1);
        List<Line> lines = new ArrayList<>();
        List<long[]> ends = new ArrayList<>();
        InvalidInputException problem = null;
        try {
            for (int i = 0; i < skipped; i++) {
                tokenizer.skipLine();
            }
            while (lines.size() < ROWS && tokenizer.next()) {
                lines.add(tokenizer.copy());
                ends.add(new long[] {tokenizer.offset(), tokenizer.nextLine()});
            }
        } catch (InvalidInputException e) {
            // Perhaps only under this separator, or because the sample ends here. If it is real, the pass meets it
            // again.
            problem = e;
        }
        return new Trial(syntax, lines, ends, Header.find(lines, given, syntax.separator() == ','), problem);
    }
}
