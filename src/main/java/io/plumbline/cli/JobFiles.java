package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkFiles;

/** Reads a job file from the working directory, any Hadoop file system, or spark-submit's {@code --files}. */
record JobFiles(Engine engine) {
    private static final int MAX_BYTES = 4 << 20;
    private static final int MAX_DEPTH = 10;

    /** A line that includes another file, which is found beside the one that names it. */
    private static final Pattern INCLUDE = Pattern.compile("(?m)^\\s*include\\s+(?:required\\()?\"([^\"]+)\"\\)?\\s*$");

    String read(String path) throws IOException {
        return read(locate(path), "There is no such job file. Check the path; data goes after --data.", 0);
    }

    private Location locate(String path) throws IOException {
        if (new File(path).exists()) {
            return engine.locate("file:" + new File(path).getAbsolutePath());
        }
        Location location = engine.locate(path);
        if (!location.exists() && engine.hasShippedFiles()) {
            engine.spark();
            return engine.locate("file:" + SparkFiles.get(location.path().getName()));
        }
        return location;
    }

    private static String read(Location file, String ifAbsent, int depth) throws IOException {
        if (!file.exists() || file.isFolder()) {
            throw new InvalidInputException("%s", ifAbsent);
        }
        if (depth > MAX_DEPTH) {
            throw new InvalidInputException("%s includes itself. Take that include out.", file);
        }
        Matcher include = INCLUDE.matcher(decode(file));
        StringBuilder text = new StringBuilder();
        while (include.find()) {
            Location included = file.sibling(include.group(1));
            include.appendReplacement(
                    text,
                    Matcher.quoteReplacement(
                            read(included, "The included file " + included + " does not exist.", depth + 1)));
        }
        return include.appendTail(text).toString();
    }

    private static String decode(Location file) throws IOException {
        if (file.fs().getFileStatus(file.path()).getLen() > MAX_BYTES) {
            throw new InvalidInputException("This is too large to be a job file. Data goes after --data.");
        }
        byte[] bytes;
        try (InputStream in = file.fs().open(file.path())) {
            bytes = in.readNBytes(MAX_BYTES);
        }
        boolean utf16 = bytes.length > 1 && Byte.toUnsignedInt(bytes[0]) + Byte.toUnsignedInt(bytes[1]) == 0xFE + 0xFF;
        try {
            String text = (utf16 ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            return text.replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n");
        } catch (CharacterCodingException e) {
            throw new InvalidInputException("The job file is not UTF-8 text. Save it as UTF-8.").because(e);
        }
    }
}
