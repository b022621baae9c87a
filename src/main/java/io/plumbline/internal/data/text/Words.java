package io.plumbline.internal.data.text;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The words that stand for a missing value, or for true and false. */
final class Words {
    /** Missing in any column, unless quotes or the column's other values show it to be a level. */
    private static final Set<String> MISSING = Set.of(
            "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "#div/0!", "#value!", "#ref!", "#num!", "#name?",
            "#null!", "#spill!", "#calc!");

    /** Missing where a number or a date should be; in text, as likely a level. */
    private static final Set<String> MISSING_UNLESS_TEXT =
            Set.of("none", "nil", "nat", "missing", "n.a.", "n.d.", "nd", "nc", "-", "--", "–", "—", ".", "..", "?");

    private static final Set<String> TRUE = Set.of(
            "true", "t", "yes", "y", "vrai", "oui", "wahr", "ja", "verdadero", "sí", "si", "vero", "waar", "sim");
    private static final Set<String> FALSE =
            Set.of("false", "f", "no", "n", "faux", "non", "falsch", "nein", "falso", "onwaar", "nee", "não");

    /** Not currency signs: in accounts, "$ -" is zero. */
    private static final Pattern PUNCTUATION = Pattern.compile("[\\p{P}\\p{Sm}\\p{Sk} &&[^∞]]{1,40}");

    private Words() {}

    static boolean isMissing(String text) {
        return text.length() <= 8 && MISSING.contains(text.toLowerCase(Locale.ROOT));
    }

    static boolean isMissingUnlessText(String text) {
        return text.length() <= 8 && (isMissing(text) || MISSING_UNLESS_TEXT.contains(text.toLowerCase(Locale.ROOT)));
    }

    /** Whether the text is marks alone, such as the : or *** that statistical offices print for a figure they lack. */
    static boolean isPunctuation(String text) {
        return !text.isEmpty()
                && !Character.isLetterOrDigit(text.charAt(text.length() - 1))
                && PUNCTUATION.matcher(text).matches();
    }

    static @Nullable Boolean truth(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        return TRUE.contains(word) ? Boolean.TRUE : FALSE.contains(word) ? Boolean.FALSE : null;
    }
}
