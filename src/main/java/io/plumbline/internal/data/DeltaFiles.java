package io.plumbline.internal.data;

import static io.plumbline.internal.common.Reflection.call;
import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Digest;
import io.plumbline.internal.common.Reflection;
import io.plumbline.internal.engine.spark.TablePlan;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** One version of a Delta table. Delta's own reader reads every file, with its deletion vector and mapped columns. */
final class DeltaFiles implements TableFiles {
    private static final String PACKAGE = "org.apache.spark.sql.delta.files.";
    private static final String PHYSICAL_NAME = "delta.columnMapping.physicalName";

    private final Dataset<Row> whole;
    private final TablePlan plan;
    private final Object index;
    /** By path, the entries of the log that add the files. */
    private final Map<String, Object> entries = new HashMap<>();

    private DeltaFiles(Dataset<Row> whole) {
        this.whole = whole;
        plan = TablePlan.of(whole).orElseThrow();
        index = plan.source();
    }

    static boolean reads(TablePlan plan) {
        return plan.source().getClass().getName().equals(PACKAGE + "TahoeLogFileIndex");
    }

    /**
     * Pins the latest version, unless the job chose one. Left alone, Delta looks for a newer one at every pass.
     *
     * @param reopen loads the table again, with further options
     */
    static DeltaFiles pin(Dataset<Row> table, Function<Map<String, String>, Dataset<Row>> reopen) {
        DeltaFiles first = new DeltaFiles(table);
        DeltaFiles pinned =
                first.isPinned() ? first : new DeltaFiles(reopen.apply(Map.of("versionAsOf", first.version())));
        if (!pinned.isPinned()) {
            throw new LinkageError("Delta ignores versionAsOf");
        }
        return pinned;
    }

    private boolean isPinned() {
        return (Boolean) call(index, "isTimeTravelQuery");
    }

    private String version() {
        return call(call(index, "snapshotAtAnalysis"), "version").toString();
    }

    @Override
    public Dataset<Row> whole() {
        return whole;
    }

    @Override
    public List<DataFile> list() {
        Object noFilter = TablePlan.toScala(List.of());
        List<?> all = TablePlan.fromScala(call(index, "matchingFiles", noFilter, noFilter));
        for (Object entry : all) {
            entries.put(call(index, "absolutePath", call(entry, "path")).toString(), entry);
        }
        return plan.files(indexOf(all)).stream()
                .map(file -> TableFiles.file(
                        file,
                        Reflection.optional(entry(file.status().getPath().toString()), "deletionVector")
                                .map(vector -> call(vector, "uniqueId").toString())
                                .orElse("")))
                .toList();
    }

    @Override
    public Dataset<Row> subset(List<DataFile> files) {
        return plan.withIndex(
                indexOf(files.stream().map(file -> entry(file.path())).toList()));
    }

    private Object entry(String path) {
        return requireNonNull(entries.get(path), path);
    }

    /** The index through which Delta's own commands read some files of a version. */
    private Object indexOf(List<?> some) {
        return Reflection.create(
                Reflection.type(index, PACKAGE + "TahoeBatchFileIndex"),
                whole.sparkSession(),
                "batch",
                TablePlan.toScala(some),
                call(index, "deltaLog"),
                call(index, "path"),
                call(index, "snapshotAtAnalysis"),
                false);
    }

    /** A column is known in the files by its physical name. Those of a struct's fields are in its type. */
    @Override
    public Map<String, String> identities() {
        Map<String, String> identities = new LinkedHashMap<>();
        for (StructField column : ((StructType) call(call(index, "metadata"), "schema")).fields()) {
            String physical = column.metadata().contains(PHYSICAL_NAME)
                    ? column.metadata().getString(PHYSICAL_NAME)
                    : column.name();
            identities.put(
                    column.name(), Digest.of(physical + " " + column.dataType().json()));
        }
        return identities;
    }

    @Override
    public Map<String, String> snapshot() {
        return Map.of(
                "format",
                "delta",
                "table_id",
                call(call(index, "metadata"), "id").toString(),
                "version",
                version());
    }
}
