package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * How a file's bytes become text.
 *
 * <p>With no mark and no option, each field is read as UTF-8 if it is valid UTF-8, and as windows-1252 otherwise. That
 * needs no look at the whole file, and also reads one that was edited under both.
 *
 * @param charset the name of what was marked or asked for; null for that rule
 * @param mark the length of the byte-order mark
 */
record Encoding(@Nullable String charset, int mark) implements Serializable {
    private static final Charset WESTERN = Charset.forName("windows-1252");

    /** What Western text does not contain, but other code pages look like when they are read as it. */
    private static final Pattern FOREIGN = Pattern.compile("[\uFFFD¤¦¨¬¯¸¶ˆ˜†‡]|[^\\p{ASCII}]{5}");

    static Encoding detect(byte[] head, @Nullable String chosen) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (start.startsWith("efbbbf")) {
            return new Encoding(null, 3);
        } else if (start.equals("fffe0000") || start.equals("0000feff")) {
            return new Encoding(start.startsWith("ff") ? "UTF-32LE" : "UTF-32BE", 4);
        } else if (start.startsWith("fffe") || start.startsWith("feff")) {
            return new Encoding(start.startsWith("fffe") ? "UTF-16LE" : "UTF-16BE", 2);
        } else if (chosen != null) {
            return new Encoding(chosen, 0);
        }
        // Unmarked UTF-16 has a zero in every other byte.
        int pairs = Math.min(head.length, 400) / 2;
        long even = IntStream.range(0, pairs).filter(i -> head[2 * i] == 0).count();
        long odd = IntStream.range(0, pairs).filter(i -> head[2 * i + 1] == 0).count();
        return new Encoding(Math.abs(even - odd) > pairs / 2 ? (odd > even ? "UTF-16LE" : "UTF-16BE") : null, 0);
    }

    /** Whether separators and line ends can be found among the bytes themselves. If not, the file is recoded to UTF-8. */
    boolean isAsciiSafe() {
        if (charset == null) {
            return true;
        }
        Charset known = Charset.forName(charset);
        return known.equals(UTF_8)
                || (known.canEncode() && known.newEncoder().maxBytesPerChar() == 1 && ",".getBytes(known)[0] == ',');
    }

    /** The stream that the tokenizer reads, from one that is past the mark. */
    @SuppressWarnings("deprecation") // The builder that replaces this constructor is not in Spark 3.5's Commons IO.
    InputStream bytes(InputStream in) {
        return isAsciiSafe()
                ? in
                : new ReaderInputStream(
                        new InputStreamReader(in, Charset.forName(charset).newDecoder()), UTF_8, 1 << 16);
    }

    /** Decodes a field that is not all ASCII, and composes its accents. */
    String decode(byte[] bytes, int from, int length) {
        Charset first = charset != null && isAsciiSafe() ? Charset.forName(charset) : UTF_8;
        try {
            return Normalizer.normalize(
                    first.newDecoder().decode(ByteBuffer.wrap(bytes, from, length)), Normalizer.Form.NFC);
        } catch (CharacterCodingException e) {
            Optional<String> mended = charset == null ? mend(ByteBuffer.wrap(bytes, from, length)) : Optional.empty();
            if (mended.isPresent()) {
                return Normalizer.normalize(mended.get(), Normalizer.Form.NFC);
            }
            String western = new String(bytes, from, length, WESTERN);
            if (charset != null || FOREIGN.matcher(western).find()) {
                throw new Undecodable(western);
            }
            return western;
        }
    }

    /** Western UTF-8 into which a few letters were typed as windows-1252. No one encoding would read it. */
    private static Optional<String> mend(ByteBuffer bytes) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        CharBuffer text = CharBuffer.allocate(bytes.remaining());
        int strays = 0;
        while (decoder.decode(bytes, text, true).isError()) {
            text.put(new String(new byte[] {bytes.get()}, WESTERN));
            strays++;
        }
        String mended = text.flip().toString();
        return mended.chars().filter(c -> c >= 0x80).count() >= 2L * strays
                        && mended.chars().allMatch(c -> c < 0x80 || (c >= 0xC0 && c < 0x180))
                        && mended.chars().anyMatch(c -> c >= 'a' && c <= 'z')
                ? Optional.of(mended)
                : Optional.empty();
    }

    String describe(byte[] head) {
        if (charset != null) {
            return charset;
        }
        return new String(head, UTF_8).contains("\uFFFD") ? "windows-1252 (assumed)" : "UTF-8";
    }

    /** Text in an encoding that has to be named. */
    static final class Undecodable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Undecodable(String asWestern) {
            super(
                    "'" + asWestern
                            + "' is in an encoding that cannot be told. Set data.encoding, to windows-1251, windows-1250, GBK or Shift_JIS for example.");
        }
    }
}
