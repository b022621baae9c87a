package io.plumbline.internal.data.text;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.data.text.TextOptions.ColumnType;
import io.plumbline.internal.engine.ValueType;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * How one column's text is read. It is stored with the model, so that new data is read the same way.
 *
 * @param unit the percent or currency sign of its numbers, or empty
 * @param naIsLevel whether NA in a text column is a level
 */
public record ColumnFormat(String name, ColumnType type, Decimal decimal, Order order, String unit, boolean naIsLevel)
        implements Serializable {
    /** The decimal mark. While it is open, only numbers that mean the same under both are read. */
    public enum Decimal {
        POINT,
        COMMA,
        OPEN
    }

    /** The order of day and month. While it is open, only dates that state it are read. */
    public enum Order {
        DAY_FIRST,
        MONTH_FIRST,
        OPEN
    }

    public static ColumnFormat plain(String name, ColumnType type) {
        return new ColumnFormat(name, type, Decimal.OPEN, Order.OPEN, "", false);
    }

    ColumnFormat with(Decimal mark) {
        return new ColumnFormat(name, type, mark, order, unit, naIsLevel);
    }

    /** For a file that may follow other conventions: only what the job itself states is assumed. */
    ColumnFormat unsettled(TextOptions options) {
        return new ColumnFormat(
                name,
                type,
                options.decimal() == null ? Decimal.OPEN : decimal,
                options.dateFormat() == null ? Order.OPEN : order,
                unit,
                naIsLevel);
    }

    /** All that decides which values a text stands for. */
    public String conventions() {
        return name + " " + decimal + " " + order + " " + unit + " " + naIsLevel;
    }

    ValueType valueType() {
        return switch (type) {
            case NUMBER -> ValueType.DOUBLE;
            case INTEGER -> ValueType.LONG;
            case TEXT -> ValueType.STRING;
            case BOOLEAN -> ValueType.BOOLEAN;
            case DATE -> ValueType.DATE;
            case TIMESTAMP -> ValueType.TIMESTAMP;
        };
    }

    DataType sparkType() {
        return switch (type) {
            case NUMBER -> DataTypes.DoubleType;
            case INTEGER -> DataTypes.LongType;
            case TEXT -> DataTypes.StringType;
            case BOOLEAN -> DataTypes.BooleanType;
            case DATE -> DataTypes.DateType;
            case TIMESTAMP -> DataTypes.TimestampType;
        };
    }

    /** Its type and whatever is unusual about it; nothing for a plain number. */
    Optional<String> describe() {
        List<String> notes = new ArrayList<>();
        if (type == ColumnType.NUMBER && decimal == Decimal.COMMA) {
            notes.add("decimal comma");
        }
        if (!unit.isEmpty()) {
            notes.add(unit.equals("%") ? "percent as a fraction" : "in " + unit);
        }
        if (order != Order.OPEN) {
            notes.add(Names.spell(order));
        }
        boolean plain = notes.isEmpty() && (type == ColumnType.NUMBER || type == ColumnType.INTEGER);
        return plain
                ? Optional.empty()
                : Optional.of(name + ": " + Names.spell(type)
                        + (notes.isEmpty() ? "" : " (" + String.join(", ", notes) + ")"));
    }
}
