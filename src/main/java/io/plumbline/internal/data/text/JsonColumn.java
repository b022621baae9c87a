package io.plumbline.internal.data.text;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.data.text.ColumnFormat.Decimal;
import io.plumbline.internal.data.text.ColumnFormat.Order;
import io.plumbline.internal.data.text.TextOptions.ColumnType;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;

/** Decides how one name of the JSON records is read: by the job's word, else by training's, else by its values. */
final class JsonColumn {
    /** Beyond this many bare values for each quoted one, more would decide nothing. */
    private static final int MAX_WEIGHT = 25;

    private final String name;
    private final JsonSurvey.Column seen;
    private final TextOptions options;
    private final DateReader dates;
    private final boolean used;
    private final boolean predicting;
    private final @Nullable ColumnFormat trained;
    private final @Nullable ColumnType stated;

    /** The quoted values, which alone have conventions. */
    private final ColumnSample quoted;

    /** With the bare ones, in proportion. */
    private final ColumnSample all;

    JsonColumn(String name, JsonSurvey.Column seen, TextOptions options, Usage usage) {
        this.name = name;
        this.seen = seen;
        this.options = options;
        dates = new DateReader(options.dateFormat());
        used = usage.mayUse().test(name);
        predicting = usage.predicting();
        trained = usage.trained().getOrDefault(Names.fold(name), usage.trained().get(JsonTable.OTHERS));
        stated = options.types().get(Names.fold(name));
        quoted = new ColumnSample(name, options, dates);
        all = new ColumnSample(name, options, dates);
        List<String> texts = seen.quoted.values();
        List<String> bare = seen.bare.values();
        texts.forEach(text -> Stream.of(quoted, all).forEach(sample -> sample.add(text, true)));
        double weight = Math.min(MAX_WEIGHT, (double) seen.bare.count() / (double) Math.max(1, seen.quoted.count()));
        for (int k = 0; k < weight * texts.size(); k++) {
            all.add(bare.get(k % bare.size()), false);
        }
    }

    /** The decimal mark that its quoted numbers show. */
    Decimal shown() {
        return seen.quoted.count() > 0 && detected() == ColumnType.NUMBER ? quoted.decimal() : Decimal.OPEN;
    }

    /**
     * How its text is read; nothing if its values are taken as they are written.
     *
     * @param marks those that the columns show
     */
    Optional<ColumnFormat> format(Set<Decimal> marks) {
        boolean asWritten =
                stated == null && ((trained != null && JsonTable.isAsWritten(trained)) || (predicting && !used));
        ColumnType type = stated != null ? stated : asWritten ? null : type();
        if (type == null) {
            return Optional.empty();
        }
        ColumnFormat format =
                switch (type) {
                    case NUMBER, INTEGER ->
                        new ColumnFormat(name, type, decimal(marks), Order.OPEN, quoted.unit(), false);
                    case DATE, TIMESTAMP -> new ColumnFormat(name, type, Decimal.OPEN, order(), "", false);
                    default ->
                        new ColumnFormat(
                                name,
                                type,
                                Decimal.OPEN,
                                Order.OPEN,
                                "",
                                type == ColumnType.TEXT
                                        && (trained != null ? trained.naIsLevel() : quoted.naIsLevel()));
                };
        return used || stated != null || readsSample(format) ? Optional.of(format) : Optional.empty();
    }

    /** Whether it is text as it is written, whatever kinds its values are of. */
    boolean staysText() {
        return trained != null && !trained.name().equals(JsonTable.OTHERS) && JsonTable.isAsWritten(trained);
    }

    private @Nullable ColumnType type() {
        if (seen.shape.isNested()) {
            return null;
        } else if (trained == null) {
            return seen.quoted.count() > 0 || seen.shape.type().equals(DataTypes.StringType) ? detected() : null;
        } else if (trained.type() != ColumnType.NUMBER && trained.type() != ColumnType.INTEGER) {
            return trained.type();
        }
        return seen.quoted.count() == 0 && seen.shape.type() instanceof NumericType ? null : ColumnType.NUMBER;
    }

    private ColumnType detected() {
        if (seen.quoted.count() == 0) {
            return ColumnType.TEXT;
        }
        ColumnType type = all.type(false, true, false);
        boolean isNumber = type == ColumnType.NUMBER || type == ColumnType.INTEGER;
        if (seen.bare.count() > 0) {
            return type;
        }
        // JSON has bare numbers and truth values, so quotes around a whole number or a word mark it as a label.
        List<String> numbers = seen.quoted.values().stream()
                .map(String::strip)
                .filter(text -> NumberText.parse(text, '.') != null || NumberText.parse(text, ',') != null)
                .filter(text -> options.missing() == null || !options.missing().contains(text))
                .toList();
        boolean codes = !seen.hasFraction && numbers.stream().allMatch(text -> text.matches("[-+]?\\d+"));
        return type == ColumnType.BOOLEAN || (isNumber && codes) ? ColumnType.TEXT : type;
    }

    private Decimal decimal(Set<Decimal> marks) {
        if (options.decimal() != null) {
            return options.decimal().equals(",") ? Decimal.COMMA : Decimal.POINT;
        } else if (quoted.decimal() != Decimal.OPEN) {
            return quoted.decimal();
        } else if (trained != null && trained.decimal() != Decimal.OPEN) {
            return trained.decimal();
        } else if (marks.isEmpty()) {
            return quoted.contains(',') ? Decimal.OPEN : Decimal.POINT;
        }
        return marks.size() == 1 ? marks.iterator().next() : Decimal.OPEN;
    }

    private Order order() {
        return !quoted.needsOrder()
                ? dates.order()
                : Stream.of(dates.order(), quoted.order(), trained == null ? Order.OPEN : trained.order())
                        .filter(order -> order != Order.OPEN)
                        .findFirst()
                        .orElse(Order.OPEN);
    }

    private boolean readsSample(ColumnFormat format) {
        CellReader reader = new CellReader(format, options, ZoneOffset.UTC, note -> {});
        try {
            for (String text : seen.quoted.values()) {
                reader.read(text, false);
            }
            return true;
        } catch (CellReader.Stray stray) {
            return false;
        }
    }

    /** A warning, if its values may have been meant otherwise than a format reads them. */
    Optional<String> doubt(ColumnFormat format) {
        if (!used) {
            return Optional.empty();
        } else if (format.type() == ColumnType.NUMBER && options.decimal() == null) {
            return quoted.doubtAboutThousands(format.decimal());
        }
        return format.type() == ColumnType.TEXT && stated == null && !predicting ? all.doubt() : Optional.empty();
    }
}
