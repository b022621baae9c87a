package io.plumbline.internal.common;

import static java.util.stream.Collectors.joining;

import io.plumbline.error.GateFailedException;
import io.plumbline.error.InvalidInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;

/** Internal. Tells a wrong input from a fault of the program or the cluster, in whatever Spark has wrapped it. */
public final class Failures {
    /** The SQLSTATE classes that blame the data or the query, and Spark's own for unreadable files. */
    private static final Pattern BLAMES_INPUT = Pattern.compile("22...|42...|0A...|KD00[29]");

    private static final int MAX_MESSAGE = 700;

    private Failures() {}

    /**
     * The exception to throw for a failure: an {@link InvalidInputException} if the input is to blame.
     *
     * @param subject what was being read, to start the message if it is Spark's
     */
    public static RuntimeException explain(Exception failure, String subject) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable cause = failure; cause != null && !chain.contains(cause); cause = cause.getCause()) {
            if (cause instanceof InvalidInputException invalid) {
                return cause == failure
                        ? invalid
                        : new InvalidInputException("%s", invalid.getMessage()).because(failure);
            }
            chain.add(cause);
        }
        Optional<InvalidInputException> ofS3 = S3Failures.explain(failure);
        if (ofS3.isPresent()) {
            return ofS3.get();
        }
        if (chain.stream().anyMatch(Failures::blamesInput)) {
            String account = chain.stream()
                    .filter(cause ->
                            cause instanceof SparkThrowable spark ? spark.getSqlState() != null : blamesInput(cause))
                    .map(Failures::brief)
                    .distinct()
                    .collect(joining(" "));
            return new InvalidInputException("%s: %s", subject, account.isEmpty() ? brief(failure) : account)
                    .because(failure);
        }
        if (failure instanceof IOException io) {
            return new UncheckedIOException(io.getMessage(), io);
        }
        return failure instanceof RuntimeException unchecked
                ? unchecked
                : new IllegalStateException(brief(failure), failure);
    }

    /** Runs an action, and explains any failure. Scala throws checked exceptions undeclared, so this catches all. */
    public static <T> T explaining(String subject, Callable<T> action) {
        try {
            return action.call();
        } catch (Exception e) {
            throw explain(e, subject);
        }
    }

    /** The same failure or, if it or its causes quote a secret, one of its kind that does not. */
    public static RuntimeException without(List<String> secrets, RuntimeException failure) {
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        if (secrets.stream().noneMatch(trace.toString()::contains)) {
            return failure;
        }
        String message = String.valueOf(failure.getMessage());
        for (String secret : secrets) {
            message = message.replace(secret, Secrets.HIDDEN);
        }
        return failure instanceof InvalidInputException
                ? new InvalidInputException("%s", message)
                : failure instanceof GateFailedException
                        ? new GateFailedException(message)
                        : new IllegalStateException(message);
    }

    /** A message without the stack traces and query plans that Spark appends. */
    public static String brief(Throwable failure) {
        String message = failure instanceof AnalysisException analysis ? analysis.message() : failure.getMessage();
        String text = Objects.requireNonNullElse(message, failure.toString())
                .replaceFirst("(?s)\\s*(\\n\\s*at |SQLSTATE: \\w+|Driver stacktrace).*", "")
                .replaceFirst("^\\s*\\[[A-Z_.]+] ", "")
                .strip();
        return text.length() <= MAX_MESSAGE ? text : text.substring(0, MAX_MESSAGE) + "...";
    }

    private static boolean blamesInput(Throwable cause) {
        if (cause instanceof SparkThrowable spark
                && spark.getSqlState() != null
                && BLAMES_INPUT.matcher(spark.getSqlState()).matches()) {
            return true;
        }
        return cause instanceof AnalysisException
                || String.valueOf(cause.getMessage())
                        .matches(
                                "(?s)\\S+ is not a Parquet file.*|Malformed ORC file.*|could not verify .*page integrity.*");
    }
}
