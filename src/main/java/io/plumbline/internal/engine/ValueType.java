package io.plumbline.internal.engine;

import io.plumbline.table.Table;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The types of Spark that rows in this process can have, each named as in Spark, and treated as Spark treats it. */
public enum ValueType {
    BOOLEAN(Kind.LOGICAL, Table.Type.BOOLEAN),
    INTEGER(Kind.NUMBER, Table.Type.INTEGER),
    LONG(Kind.NUMBER, Table.Type.INTEGER),
    FLOAT(Kind.NUMBER, Table.Type.NUMBER),
    DOUBLE(Kind.NUMBER, Table.Type.NUMBER),
    STRING(Kind.TEXT, Table.Type.TEXT),
    /** A {@link LocalDate}. */
    DATE(Kind.DATE, Table.Type.TEXT),
    /** An {@link Instant}. */
    TIMESTAMP(Kind.TIMESTAMP, Table.Type.TEXT),
    /** A {@link LocalDateTime}. */
    TIMESTAMP_NTZ(Kind.TIMESTAMP, Table.Type.TEXT);

    private static final long MICROS = 1_000_000;

    private final Kind kind;
    private final Table.Type cellType;

    ValueType(Kind kind, Table.Type cellType) {
        this.kind = kind;
        this.cellType = cellType;
    }

    public static ValueType of(Table.Type type) {
        return switch (type) {
            case TEXT -> STRING;
            case INTEGER -> LONG;
            case NUMBER -> DOUBLE;
            case BOOLEAN -> BOOLEAN;
        };
    }

    public static Optional<ValueType> named(String sparkName) {
        return Arrays.stream(values())
                .filter(type -> type.sparkName().equals(sparkName))
                .findFirst();
    }

    public String sparkName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public Kind kind() {
        return kind;
    }

    public Table.Type cellType() {
        return cellType;
    }

    /** The value that Spark stores in this way: a date as days, and a time as microseconds. */
    public Object fromStored(Object stored) {
        return switch (this) {
            case STRING -> stored.toString();
            case DATE -> LocalDate.ofEpochDay((Integer) stored);
            case TIMESTAMP -> instant((Long) stored);
            case TIMESTAMP_NTZ -> LocalDateTime.ofInstant(instant((Long) stored), ZoneOffset.UTC);
            default -> stored;
        };
    }

    private static Instant instant(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }

    /** Of either kind of timestamp, since 1970. */
    public static long micros(Object time) {
        Instant instant = time instanceof LocalDateTime local ? local.toInstant(ZoneOffset.UTC) : (Instant) time;
        return instant.getEpochSecond() * MICROS + instant.getNano() / 1000;
    }

    /** As a {@link Frame} has it. */
    public double number(Object value) {
        return switch (kind) {
            case LOGICAL -> (Boolean) value ? 1 : 0;
            case DATE -> (double) ((LocalDate) value).toEpochDay();
            case TIMESTAMP -> micros(value) / 1e6;
            default -> ((Number) value).doubleValue();
        };
    }

    /** As a result table has it. */
    public Object cell(Object value) {
        return switch (cellType) {
            case INTEGER -> ((Number) value).longValue();
            case NUMBER -> ((Number) value).doubleValue();
            case BOOLEAN -> value;
            case TEXT -> value.toString();
        };
    }

    /** As a cast to text gives it, in a session with this zone. */
    public String text(Object value, ZoneId zone) {
        if (kind != Kind.TIMESTAMP) {
            return value.toString();
        }
        LocalDateTime time =
                value instanceof Instant instant ? LocalDateTime.ofInstant(instant, zone) : (LocalDateTime) value;
        return time.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }

    /** See {@link Derived.Label}. Stored models have these in the keys of their groups. */
    public @Nullable String label(Object value) {
        if (cellType == Table.Type.NUMBER) {
            double number = number(value);
            boolean isWhole = Math.abs(number) < 0x1p53 && number == Math.rint(number);
            return isWhole ? Long.toString((long) number) : Double.isNaN(number) ? null : value.toString();
        }
        return this == TIMESTAMP ? Long.toString(micros(value)) : text(value, ZoneOffset.UTC);
    }

    public Object fromLabel(String label) {
        return switch (this) {
            case BOOLEAN -> Boolean.valueOf(label);
            case INTEGER -> Integer.valueOf(label);
            case LONG -> Long.valueOf(label);
            case FLOAT -> Float.valueOf(label);
            case DOUBLE -> Double.valueOf(label);
            case STRING -> label;
            case DATE -> LocalDate.parse(label);
            case TIMESTAMP -> instant(Long.parseLong(label));
            case TIMESTAMP_NTZ -> LocalDateTime.parse(label.replace(' ', 'T'));
        };
    }

    /** The order of a sort, in which text goes by its code points. */
    public int compare(Object one, Object other) {
        return switch (this) {
            case STRING ->
                Arrays.compare(
                        ((String) one).codePoints().toArray(),
                        ((String) other).codePoints().toArray());
            case LONG -> Long.compare((Long) one, (Long) other);
            case TIMESTAMP, TIMESTAMP_NTZ -> Long.compare(micros(one), micros(other));
            // Adding zero makes −0 equal to 0.
            default -> Double.compare(number(one) + 0.0, number(other) + 0.0);
        };
    }
}
