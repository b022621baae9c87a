package io.plumbline.internal.keys;

import io.plumbline.error.InvalidInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code key=value} from the command line. The value is plain text, unless it is a list, an object or in quotes. */
public record Assignment(String key, @Nullable Object value) {
    private static final Pattern FORM = Pattern.compile("(?s)((?:\"[^\"]*+\"|[^=\"])++)=(.*)");

    public static Assignment parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new InvalidInputException("--set takes key=value, not '%s'.", text);
        }
        String key = parts.group(1).strip();
        String value = parts.group(2);
        if (value.strip().matches("(?s)\\[.*]|\\{.*}|\"[^\"]*\"")) {
            return new Assignment(
                    key,
                    JobKeys.parse("value = " + value, "--set " + key + ", line").value("value"));
        }
        return new Assignment(key, value.equals("null") ? null : value);
    }
}
