package io.plumbline.internal.design;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.function.Labeller;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The column that a backtest steps through.
 *
 * @param whole whether its type holds only whole numbers
 * @param last how many of its values are scored
 */
public record Timeline(Field field, boolean whole, int last) implements Serializable {
    /** A year after its month or quarter, a date with a short year, the name of a month or a weekday, and a negative number. */
    private static final Pattern OUT_OF_ORDER =
            Pattern.compile("(?is)\\D*(\\d{1,2}\\D+){1,2}(19|20)\\d\\d(\\D.*)?|-\\d.*"
                    + "|(\\d\\d?/\\d\\d?/|\\d\\d\\.\\d\\d\\.)\\d\\d(\\s.*)?"
                    + "|(.*\\P{L})?(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
                    + "|nov(ember)?|dec(ember)?|(mon|tues|wednes|thurs|fri|satur|sun)day)(\\P{L}.*)?");

    /** The period of each row of a frame; null where it is missing. Equal neighbours share an object. */
    public @Nullable Period[] periods(Frame frame) {
        @Nullable Period[] periods = new Period[frame.rows()];
        if (field.kind() == Kind.TEXT) {
            @Nullable String[] texts = frame.texts(field.name());
            for (int i = 0; i < periods.length; i++) {
                String text = texts[i];
                periods[i] =
                        text == null ? null : i > 0 && text.equals(texts[i - 1]) ? periods[i - 1] : Period.of(text);
            }
        } else {
            double[] numbers = frame.numbers(field.name());
            for (int i = 0; i < periods.length; i++) {
                periods[i] = Double.isNaN(numbers[i])
                        ? null
                        : i > 0 && numbers[i] == numbers[i - 1] ? periods[i - 1] : Period.of(numbers[i]);
            }
        }
        return periods;
    }

    /** Whether text names a time in a way that does not sort as time does. */
    public static boolean sortsWrongly(String text) {
        return OUT_OF_ORDER.matcher(text).matches();
    }

    /** Refuses a value whose place among the others would be a guess. */
    public void requireOrdered(Period period) {
        if (sortsWrongly(period.text())) {
            throw new InvalidInputException(
                    "The backtest cannot put the text '%s' of %s in order. Convert the column to a date or a number in data.query, or write it with the year first.",
                    period.text(), field.name());
        }
        if (Math.abs(period.number()) >= 0x1p53) {
            throw new InvalidInputException(
                    "The backtest's column %s has the value %s, too large to be told from its neighbours. Filter such rows out, or cast the column to text in data.query.",
                    field.name(), period.number());
        }
    }

    public String label(Period period) {
        return field.kind() == Kind.TEXT ? period.text() : Labeller.format(period.number(), field.kind(), field.name());
    }

    /** Some periods as a table of one column. */
    public Table column(String name, List<Period> periods) {
        TableBuilder table = new TableBuilder(periods.size());
        if (field.kind() != Kind.NUMBER) {
            table.text(name, i -> label(periods.get(i)));
        } else if (whole) {
            table.integer(name, i -> periods.get(i).number());
        } else {
            table.number(name, i -> periods.get(i).number());
        }
        return table.build();
    }
}
