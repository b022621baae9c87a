package io.plumbline.internal.common;

import io.plumbline.error.InvalidInputException;
import java.nio.file.AccessDeniedException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.util.VersionInfo;

/** Internal. What to do about a failure of Hadoop's S3 connector. Its classes are optional, and so go by name. */
public final class S3Failures {
    private static final Pattern WITH_KEYS = Pattern.compile("(?is)s3[an]?://[^/:@]*:.*@.*");
    private static final Pattern PATH = Pattern.compile("(s3a://[^/\\s:']+)[^\\s']*?(?=:?(\\s|'|$))");
    private static final Pattern CONNECTOR =
            Pattern.compile(".*(fs.s3a.S3AFileSystem|software.amazon.awssdk|com.amazonaws).*");
    private static final String HOW =
            "Settings go in PLUMB_JAVA_OPTS as -Dspark.hadoop.NAME=VALUE, or after spark-submit's --conf as spark.hadoop.NAME=VALUE.";
    private static final String KEYS =
            "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or fs.s3a.access.key and fs.s3a.secret.key";

    private S3Failures() {}

    /** Hadoop does not sign with keys that are in a path, and Spark would write them to its log. */
    static void refuseKeysIn(String path) {
        if (WITH_KEYS.matcher(path).matches()) {
            throw new InvalidInputException(
                    "The path %s holds credentials, which Hadoop does not take from there. Remove them, and set %s. %s",
                    path.replaceFirst("(?s)(://[^:]*:).*@", "$1" + Secrets.HIDDEN + "@"), KEYS, HOW);
        }
    }

    /** The error for a failure that the user's setup is to blame for. */
    public static Optional<InvalidInputException> explain(Throwable failure) {
        return ExceptionUtils.getThrowableList(failure).stream()
                .flatMap(cause -> advice(cause).stream())
                .findFirst()
                .map(advice -> new InvalidInputException("%s", advice).because(failure));
    }

    private static Optional<String> advice(Throwable cause) {
        String message = String.valueOf(cause.getMessage());
        Matcher path = PATH.matcher(message);
        if ((cause instanceof ClassNotFoundException || cause instanceof NoClassDefFoundError)
                && CONNECTOR.matcher(message).matches()) {
            String connector = "org.apache.hadoop:hadoop-aws:" + VersionInfo.getVersion();
            return Optional.of("Paths on S3 need Hadoop's connector and the AWS SDK, which Spark does not have."
                    + " For bin/plumb, set PLUMB_PACKAGES=" + connector + ". For spark-submit, add --packages "
                    + connector + ".");
        } else if (cause instanceof UnsupportedFileSystemException && message.matches(".*\"s3n?\"")) {
            return Optional.of("Hadoop knows S3 by the scheme s3a. Start the path with s3a://.");
        } else if (ExceptionUtils.getThrowableList(cause).stream().anyMatch(S3Failures::lacksCredentials)) {
            return Optional.of("No credentials for S3 were found. Set " + KEYS
                    + "; or name their source in fs.s3a.aws.credentials.provider. " + HOW);
        } else if (cause.getClass().getSimpleName().equals("UnknownStoreException") && path.find()) {
            return Optional.of("The bucket " + path.group(1)
                    + " does not exist. Check its name and fs.s3a.endpoint, or create it. " + HOW);
        } else if (cause instanceof AccessDeniedException && path.find()) {
            return Optional.of("S3 refused access to " + path.group() + ". Check the credentials (" + KEYS
                    + "), and that they may list and read there, and write and delete for out and state. " + HOW);
        }
        return Optional.empty();
    }

    private static boolean lacksCredentials(Throwable cause) {
        return cause.getClass().getSimpleName().matches("NoAuthWithAWSException|NoAwsCredentialsException");
    }
}
