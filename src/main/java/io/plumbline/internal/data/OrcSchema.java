package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The columns of all of some ORC files. ORC's reader converts to whatever it is asked for, even 2.5 to 2. */
final class OrcSchema {
    private OrcSchema() {}

    static StructType merge(
            List<DataFile> files,
            Function<DataFile, StructType> schemaOf,
            Function<DataFile, String> naming,
            Predicate<String> mayUse) {
        List<StructType> schemas = Footers.inParallel(files, schemaOf);
        Map<String, MergedColumn> columns = new LinkedHashMap<>();
        for (int k = 0; k < files.size(); k++) {
            for (StructField field : schemas.get(k).fields()) {
                columns.computeIfAbsent(field.name().toLowerCase(Locale.ROOT), key -> new MergedColumn(field, naming))
                        .add(field.dataType(), files.get(k), false);
            }
        }
        StructType merged = new StructType();
        for (MergedColumn column : columns.values()) {
            if (column.type().isEmpty() && mayUse.test(column.name())) {
                throw new InvalidInputException(
                        "The column '%s' %s. Write the files again with one type for it, or do without the column.",
                        column.name(), column.problem());
            } else if (column.type().isPresent() || column.canBeText()) {
                merged = merged.add(column.field(column.type().orElse(DataTypes.StringType)));
            }
        }
        return merged;
    }
}
