package io.plumbline.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The type that holds a column's values from files that give it different types. */
final class Widening {
    private static final List<DataType> WHOLE =
            List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);
    private static final List<DataType> TIMES =
            List.of(DataTypes.DateType, DataTypes.TimestampNTZType, DataTypes.TimestampType);
    private static final List<DataType> BYTES = List.of(DataTypes.BinaryType, DataTypes.StringType);
    private static final int LONG_DIGITS = 19;

    private Widening() {}

    /** Nothing if the two are of different kinds, such as numbers and text. */
    static Optional<DataType> of(DataType a, DataType b) {
        if (a.equals(b) || b.equals(DataTypes.NullType)) {
            return Optional.of(a);
        } else if (a.equals(DataTypes.NullType)) {
            return Optional.of(b);
        }
        for (List<DataType> ladder : List.of(WHOLE, TIMES, BYTES)) {
            if (ladder.contains(a) && ladder.contains(b)) {
                return Optional.of(ladder.get(Math.max(ladder.indexOf(a), ladder.indexOf(b))));
            }
        }
        if (a instanceof NumericType && b instanceof NumericType) {
            return Optional.of(number(a, b));
        } else if (a instanceof ArrayType one && b instanceof ArrayType other) {
            return of(one.elementType(), other.elementType()).map(DataTypes::createArrayType);
        } else if (a instanceof MapType one
                && b instanceof MapType other
                && one.keyType().equals(other.keyType())) {
            return of(one.valueType(), other.valueType()).map(value -> DataTypes.createMapType(one.keyType(), value));
        }
        return a instanceof StructType one && b instanceof StructType other ? struct(one, other) : Optional.empty();
    }

    private static DataType number(DataType a, DataType b) {
        int digits = 0;
        int scale = 0;
        for (DataType type : List.of(a, b)) {
            if (type instanceof DecimalType decimal) {
                digits = Math.max(digits, decimal.precision() - decimal.scale());
                scale = Math.max(scale, decimal.scale());
            } else if (WHOLE.contains(type)) {
                digits = Math.max(digits, LONG_DIGITS);
            } else {
                return DataTypes.DoubleType;
            }
        }
        return digits + scale <= DecimalType.MAX_PRECISION()
                ? DataTypes.createDecimalType(digits + scale, scale)
                : DataTypes.DoubleType;
    }

    private static Optional<DataType> struct(StructType a, StructType b) {
        List<StructField> fields = new ArrayList<>();
        for (StructField field : a.fields()) {
            Optional<DataType> type = of(
                    field.dataType(),
                    find(b, field.name()).map(StructField::dataType).orElse(DataTypes.NullType));
            if (type.isEmpty()) {
                return type;
            }
            fields.add(DataTypes.createStructField(field.name(), type.get(), true));
        }
        Arrays.stream(b.fields())
                .filter(field -> find(a, field.name()).isEmpty())
                .forEach(fields::add);
        return Optional.of(DataTypes.createStructType(fields));
    }

    /** What to ask a file for, so that a cast gives the wide type: the wide type's shape, with the file's own leaves. */
    static DataType asStored(DataType stored, DataType wide) {
        if (stored.equals(wide)) {
            return wide;
        } else if (stored instanceof StructType own && wide instanceof StructType all) {
            return DataTypes.createStructType(Arrays.stream(all.fields())
                    .map(field -> find(own, field.name())
                            .map(match -> DataTypes.createStructField(
                                    match.name(), asStored(match.dataType(), field.dataType()), true))
                            .orElse(field))
                    .toList());
        } else if (stored instanceof ArrayType own && wide instanceof ArrayType all) {
            return DataTypes.createArrayType(asStored(own.elementType(), all.elementType()));
        } else if (stored instanceof MapType own && wide instanceof MapType all) {
            return DataTypes.createMapType(own.keyType(), asStored(own.valueType(), all.valueType()));
        }
        // Spark reads a time with no zone as UTC if it is asked to, where a cast would use the machine's zone.
        return stored.equals(DataTypes.TimestampNTZType) && wide.equals(DataTypes.TimestampType) ? wide : stored;
    }

    private static Optional<StructField> find(StructType struct, String name) {
        return Arrays.stream(struct.fields())
                .filter(field -> field.name().equalsIgnoreCase(name))
                .findFirst();
    }
}
