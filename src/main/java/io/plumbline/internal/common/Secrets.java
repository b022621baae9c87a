package io.plumbline.internal.common;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Internal. Keeps passwords and tokens out of whatever is stored or printed. */
public final class Secrets {
    public static final String HIDDEN = "***";

    private static final String WORDS =
            "password|passwd|pwd|secret|token|credential|signature|sig\\b|sas\\b|auth|key\\b|keys\\b|jaas|cookie|passphrase";
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i)" + WORDS + "|key[._-]|connection.?string|headers?\\.");
    private static final Pattern USER_INFO =
            Pattern.compile("(://[^/:@\\s]*:|jdbc:oracle:\\w+:[^/@\\s]+/)([^\\s]+?)(@[^@\\s/]*(?:[/\\s:]|$))");
    private static final Pattern TOKEN_AS_USER = Pattern.compile("(https?://)([^/:@\\s]+)(@)");
    private static final Pattern PARAMETER =
            Pattern.compile("(?i)([?&;,(][\\w.-]*(?:" + WORDS + ")[\\w.-]*=)(\\{[^}]*}|[^&;\\s\"')]+)()");

    private Secrets() {}

    /** Text without the secrets that the URLs in it carry. */
    public static String redact(String text) {
        String redacted = text;
        for (Pattern pattern : List.of(USER_INFO, TOKEN_AS_USER, PARAMETER)) {
            redacted = pattern.matcher(redacted).replaceAll("$1" + HIDDEN + "$3");
        }
        return redacted;
    }

    /** An option's value as it may be shown. */
    public static String redact(String option, String value) {
        return SECRET_NAME.matcher(option).find() ? HIDDEN : redact(value);
    }

    /** The secrets themselves among some options and paths, to be struck from a message that may quote them. */
    public static List<String> among(Map<String, String> options, List<String> paths) {
        Stream<String> named = options.entrySet().stream()
                .filter(option -> SECRET_NAME.matcher(option.getKey()).find())
                .map(Map.Entry::getValue);
        Stream<String> inUrls = Stream.concat(options.values().stream(), paths.stream())
                .flatMap(text -> Stream.of(USER_INFO, TOKEN_AS_USER, PARAMETER)
                        .flatMap(pattern -> pattern.matcher(text).results().map(match -> match.group(2))));
        return Stream.concat(named, inUrls)
                .filter(secret -> secret.length() > 3)
                .toList();
    }
}
