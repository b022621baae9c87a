package io.plumbline.internal.data.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;

/** The kinds of value that one place in the records has held, and the type that Spark's own reader gives them. */
final class JsonShape implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Past this, the names in an object are data, and there may be one for each row. */
    static final int MAX_FIELDS = 20_000;

    enum Kind {
        BOOLEAN,
        LONG,
        BIG,
        DOUBLE,
        STRING,
        OBJECT,
        ARRAY
    }

    private static final Set<Kind> NUMBERS = Set.of(Kind.LONG, Kind.BIG, Kind.DOUBLE);

    private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    private final Map<String, JsonShape> fields = new TreeMap<>();
    private @Nullable JsonShape element;

    /** Takes in the value that a parser is at. */
    void add(JsonParser parser) throws IOException {
        switch (parser.currentToken()) {
            case VALUE_TRUE, VALUE_FALSE -> kinds.add(Kind.BOOLEAN);
            case VALUE_NUMBER_FLOAT -> kinds.add(Kind.DOUBLE);
            case VALUE_NUMBER_INT ->
                kinds.add(
                        parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER
                                ? Kind.LONG
                                : parser.getTextLength() <= DecimalType.MAX_PRECISION() ? Kind.BIG : Kind.DOUBLE);
            case VALUE_STRING -> {
                if (parser.getTextLength() > 0) {
                    kinds.add(Kind.STRING);
                }
            }
            case START_ARRAY -> {
                kinds.add(Kind.ARRAY);
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    element().add(parser);
                }
            }
            case START_OBJECT -> {
                kinds.add(Kind.OBJECT);
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    parser.nextToken();
                    field(name).add(parser);
                }
            }
            default -> {}
        }
    }

    private JsonShape element() {
        element = element != null ? element : new JsonShape();
        return element;
    }

    private JsonShape field(String name) {
        if (fields.size() >= MAX_FIELDS && !fields.containsKey(name)) {
            kinds.add(Kind.STRING);
            return new JsonShape();
        }
        return fields.computeIfAbsent(name, key -> new JsonShape());
    }

    void merge(JsonShape other) {
        kinds.addAll(other.kinds);
        other.fields.forEach((name, shape) -> field(name).merge(shape));
        if (other.element != null) {
            element().merge(other.element);
        }
    }

    boolean has(Kind kind) {
        return kinds.contains(kind);
    }

    boolean isNested() {
        return has(Kind.OBJECT) || has(Kind.ARRAY);
    }

    /** Values of several kinds, or of none, are text. */
    DataType type() {
        if (!kinds.isEmpty() && NUMBERS.containsAll(kinds)) {
            return has(Kind.DOUBLE)
                    ? DataTypes.DoubleType
                    : has(Kind.BIG) ? DataTypes.createDecimalType(DecimalType.MAX_PRECISION(), 0) : DataTypes.LongType;
        } else if (kinds.size() != 1) {
            return DataTypes.StringType;
        } else if (has(Kind.ARRAY)) {
            return DataTypes.createArrayType(element().type());
        } else if (!fields.isEmpty()) {
            return DataTypes.createStructType(fields.entrySet().stream()
                    .map(field -> DataTypes.createStructField(
                            field.getKey(), field.getValue().type(), true))
                    .toList());
        }
        return has(Kind.BOOLEAN) ? DataTypes.BooleanType : DataTypes.StringType;
    }
}
