package io.plumbline.internal.data;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.engine.spark.ParquetFooter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/** What the files of a folder say of one column. */
final class MergedColumn {
    private final StructField first;

    /** Each type that it has, with a file that has it. */
    private final Map<DataType, DataFile> types = new LinkedHashMap<>();

    /** The same, of the files in which it has a value. */
    private final Map<DataType, DataFile> filled = new LinkedHashMap<>();

    private final Function<DataFile, String> naming;
    private @Nullable String unreadable;

    MergedColumn(StructField first, Function<DataFile, String> naming) {
        this.first = first;
        this.naming = naming;
    }

    /** With {@code twin}, the file has another column that Spark cannot tell from this one. */
    void add(ParquetFooter.Column column, DataFile file, boolean empty, boolean twin) {
        if (unreadable == null && twin) {
            unreadable = "is in " + naming.apply(file) + " more than once, if case is ignored";
        } else if (unreadable == null && column.refused() != null) {
            unreadable = "is of a type that Spark cannot read, " + column.refused() + ", in " + naming.apply(file);
        }
        add(column.field().dataType(), file, empty);
    }

    void add(DataType type, DataFile file, boolean empty) {
        types.putIfAbsent(type, file);
        if (!empty) {
            filled.putIfAbsent(type, file);
        }
    }

    String name() {
        return first.name();
    }

    StructField field(DataType type) {
        return new StructField(first.name(), type, true, first.metadata());
    }

    /** A writer that sees no value in a column gives it any type, so such a file counts only if it agrees. */
    Optional<DataType> type() {
        return unreadable != null ? Optional.empty() : widest(types).or(() -> widest(filled));
    }

    boolean isEmpty() {
        return unreadable == null && filled.keySet().stream().allMatch(DataTypes.NullType::equals);
    }

    /** Whether its type rests on some files having no value in it, which only their own footers can show. */
    boolean ignoresEmptyFiles() {
        return widest(types).isEmpty() && type().isPresent();
    }

    /** Whether, for want of one type, its values can at least be given as text. */
    boolean canBeText() {
        return unreadable == null && types.keySet().stream().allMatch(MergedColumn::isScalar);
    }

    static boolean isScalar(DataType type) {
        return !(type instanceof StructType
                || type instanceof ArrayType
                || type instanceof MapType
                || type instanceof UserDefinedType<?>);
    }

    /** Why it has no type. Continues "the column ...". */
    String problem() {
        return unreadable != null
                ? unreadable
                : filled.entrySet().stream()
                        .filter(type -> !type.getKey().equals(DataTypes.NullType))
                        .limit(5)
                        .map(type -> type.getKey().simpleString() + " in " + naming.apply(type.getValue()))
                        .collect(Collectors.joining(" and ", "is ", ""));
    }

    private static Optional<DataType> widest(Map<DataType, DataFile> types) {
        Optional<DataType> widest = Optional.of(DataTypes.NullType);
        for (DataType type : types.keySet()) {
            widest = widest.flatMap(other -> Widening.of(other, type));
        }
        // Spark 3.5 can neither read nor write a column of no type.
        return widest.map(type -> type.equals(DataTypes.NullType) ? DataTypes.IntegerType : type);
    }
}
