package io.plumbline.error;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The job, the formula or the data is wrong. The message names the cause and the fix. */
public final class InvalidInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** Formats the message as {@link String#format} does, in no particular locale. */
    @FormatMethod
    public InvalidInputException(String format, @Nullable Object... arguments) {
        super(String.format(Locale.ROOT, format, arguments));
    }

    /** Records what was thrown first, and returns this exception. */
    public InvalidInputException because(Throwable cause) {
        initCause(cause);
        return this;
    }
}
