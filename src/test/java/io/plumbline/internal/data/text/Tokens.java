package io.plumbline.internal.data.text;

import java.io.IOException;
import java.io.InputStream;

/** The tokenizer alone, for the benchmark. */
public final class Tokens {
    private Tokens() {}

    /** The characters in one column of some comma-separated text. */
    public static long characters(InputStream in, int column) throws IOException {
        long characters = 0;
        try (Tokenizer rows = new Tokenizer(in, new Syntax(new Encoding(null, 0), ','), "", 0, Long.MAX_VALUE, 1)) {
            while (rows.advance()) {
                characters += rows.field(column).length();
            }
        }
        return characters;
    }
}
