package io.plumbline.internal.data;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Digest;
import io.plumbline.internal.engine.spark.TablePlan;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;

/** A catalog's table of plain files. The catalog says where each partition is, whatever its folder is called. */
final class CatalogFiles implements TableFiles {
    private final Dataset<Row> whole;
    private final TablePlan plan;
    private final Map<String, TablePlan.File> listed = new HashMap<>();

    CatalogFiles(Dataset<Row> whole, TablePlan plan) {
        this.whole = whole;
        this.plan = plan;
        plan.refresh();
    }

    @Override
    public Dataset<Row> whole() {
        return whole;
    }

    @Override
    public List<DataFile> list() {
        List<TablePlan.File> files = plan.files(plan.source());
        files.forEach(file -> listed.put(file.status().getPath().toString(), file));
        return files.stream().map(file -> TableFiles.file(file, "")).toList();
    }

    @Override
    public Dataset<Row> subset(List<DataFile> files) {
        return plan.withFiles(files.stream()
                .map(file -> requireNonNull(listed.get(file.path())))
                .toList());
    }

    /** A table can be declared anew over the same files. Text is read by position, and a default fills old rows. */
    @Override
    public Map<String, String> identities() {
        List<String> stored = List.of(plan.stored().fieldNames());
        String reader = plan.reader();
        Map<String, String> identities = new LinkedHashMap<>();
        for (StructField column : whole.schema().fields()) {
            int position = stored.indexOf(column.name());
            StructField declared = position < 0 ? column : plan.stored().fields()[position];
            identities.put(
                    column.name(),
                    Digest.of(position + declared.dataType().json() + declared.getExistenceDefaultValue() + reader));
        }
        return identities;
    }

    @Override
    public Map<String, String> snapshot() {
        return Map.of();
    }
}
