package io.plumbline.internal.data;

import static io.plumbline.internal.common.Reflection.call;
import static io.plumbline.internal.common.Reflection.optional;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Digest;
import io.plumbline.internal.common.Reflection;
import io.plumbline.internal.engine.spark.FixedTable;
import io.plumbline.internal.engine.spark.Folders;
import io.plumbline.internal.engine.spark.TablePlan;
import java.lang.reflect.Proxy;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot of an Iceberg table. Iceberg's own reader reads every file, with the deletes that apply to it.
 *
 * <p>Time travel cannot pin the current snapshot: it would bring back the columns of the last write, and so undo any
 * later change of schema. Nor can SQL choose files, since a filter on {@code _file} skips none.
 */
final class IcebergFiles implements TableFiles {
    private static final String PACKAGE = "org.apache.iceberg.";

    private final TablePlan plan;
    private final StructType schema;
    private final SupportsRead table;
    /** Of all rows and columns. It reads no manifest until it is asked for its tasks. */
    private final Object scan;

    /** By path. A file that was added twice has two. */
    private final Map<String, List<Object>> tasks = new HashMap<>();

    private final Map<String, Map<String, Folders.Constant>> constants = new HashMap<>();

    private IcebergFiles(TablePlan plan, StructType schema) {
        this.plan = plan;
        this.schema = schema;
        table = frozen((SupportsRead) plan.source());
        scan = table.newScanBuilder(plan.options()).build();
    }

    /** Empty for another source, and for Iceberg's metadata tables and its reads between two snapshots. */
    static Optional<TableFiles> pin(TablePlan plan, StructType schema) {
        Object source = plan.source();
        boolean isSnapshot = reads(plan)
                && Reflection.type(source, PACKAGE + "BaseTable").isInstance(call(source, "table"))
                && !plan.options().containsKey("start-snapshot-id");
        return isSnapshot ? Optional.of(new IcebergFiles(plan, schema)) : Optional.empty();
    }

    private static boolean reads(TablePlan plan) {
        return plan.source().getClass().getName().equals(PACKAGE + "spark.source.SparkTable");
    }

    /** Spark 3.5 ignores the options of time travel when it opens a table by name. Iceberg's own source does not. */
    static boolean missedTimeTravel(Dataset<Row> table) {
        return TablePlan.of(table)
                .filter(plan -> reads(plan)
                        && (plan.options().containsKey("versionAsOf")
                                || plan.options().containsKey("timestampAsOf"))
                        && optional(plan.source(), "snapshotId").isEmpty()
                        && optional(plan.source(), "branch").isEmpty())
                .isPresent();
    }

    /** The runtime for Spark 4.1 keeps a loaded table's snapshot. Earlier ones get a table whose metadata stands still. */
    private static SupportsRead frozen(SupportsRead loaded) {
        if (!Reflection.has(loaded, "copyWithSnapshotId")) {
            return loaded;
        }
        Object live = call(loaded, "table");
        Object operations = call(live, "operations");
        Object metadata = call(operations, "current");
        Class<?> type = Reflection.type(loaded, PACKAGE + "TableOperations");
        Object still = Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> method.getName().matches("current|refresh")
                        ? metadata
                        : Reflection.unwrapping(() -> method.invoke(operations, arguments)));
        Object table = Reflection.create(Reflection.type(loaded, PACKAGE + "BaseTable"), still, call(live, "name"));
        return (SupportsRead) optional(loaded, "branch")
                .or(() -> optional(loaded, "snapshotId"))
                .map(chosen -> Reflection.create(loaded.getClass(), table, chosen, false))
                .orElseGet(() -> Reflection.create(loaded.getClass(), table, false));
    }

    @Override
    public Dataset<Row> whole() {
        return plan.withTable(FixedTable.whole(table, schema));
    }

    @Override
    public List<DataFile> list() {
        Map<Object, String> names = new HashMap<>();
        columns().forEach(column -> names.put(call(column, "fieldId"), (String) call(column, "name")));
        List<DataFile> files = new ArrayList<>();
        for (Object task : (List<?>) call(scan, "tasks")) {
            Object file = call(task, "file");
            String path = call(file, "path").toString();
            tasks.computeIfAbsent(path, absent -> new ArrayList<>()).add(task);
            List<String> deletes = ((List<?>) call(task, "deletes"))
                    .stream().map(IcebergFiles::delete).sorted().toList();
            Map<String, Folders.Constant> values = new HashMap<>();
            Map<String, String> partition = partition(call(task, "spec"), call(file, "partition"), names, values);
            constants.put(path, values);
            files.add(new DataFile(
                    path,
                    (Long) call(file, "fileSizeInBytes"),
                    0,
                    partition,
                    Digest.of(optional(file, "dataSequenceNumber") + " " + deletes)));
        }
        return files;
    }

    /** One file may hold the deletion vectors of many. */
    private static String delete(Object file) {
        return call(file, "path") + " " + call(file, "fileSizeInBytes")
                + (Reflection.has(file, "contentOffset") ? optional(file, "contentOffset") : "");
    }

    /**
     * The values of a partition's fields, as text.
     *
     * @param constants gets those that are the values of a column
     */
    private Map<String, String> partition(
            Object spec, Object tuple, Map<Object, String> names, Map<String, Folders.Constant> constants) {
        Map<String, String> partition = new LinkedHashMap<>();
        List<?> fields = (List<?>) call(spec, "fields");
        String[] folders = ((String) call(spec, "partitionToPath", tuple)).split("/", -1);
        for (int j = 0; j < fields.size(); j++) {
            String transform = call(fields.get(j), "transform").toString();
            // What is left of a field that a table of format version 1 dropped.
            if (transform.equals("void")) {
                continue;
            }
            Object value = optional(tuple, "get", j, Object.class).orElse(null);
            String column = transform.equals("identity") ? names.get(call(fields.get(j), "sourceId")) : null;
            partition.put(
                    column != null ? column : (String) call(fields.get(j), "name"),
                    value == null ? "" : URLDecoder.decode(folders[j].substring(folders[j].indexOf('=') + 1), UTF_8));
            if (column != null) {
                constant(schema.apply(column).dataType(), value).ifPresent(known -> constants.put(column, known));
            }
        }
        return partition;
    }

    /** Only where Iceberg holds a value as Spark does. */
    private static Optional<Folders.Constant> constant(DataType type, @Nullable Object value) {
        Object held = value instanceof CharSequence text ? UTF8String.fromString(text.toString()) : value;
        boolean alike =
                switch (type.typeName()) {
                    case "string" -> held instanceof UTF8String;
                    case "integer", "date" -> held instanceof Integer;
                    case "long", "timestamp", "timestamp_ntz" -> held instanceof Long;
                    case "boolean" -> held instanceof Boolean;
                    default -> false;
                };
        return alike || held == null ? Optional.of(new Folders.Constant(type, held)) : Optional.empty();
    }

    @Override
    public Dataset<Row> subset(List<DataFile> files) {
        List<Object> chosen = new ArrayList<>();
        Map<String, Map<String, Folders.Constant>> values = new HashMap<>();
        files.stream().map(DataFile::path).distinct().forEach(path -> {
            chosen.addAll(requireNonNull(tasks.get(path)));
            values.put(DataFile.identity(path), requireNonNull(constants.get(path)));
        });
        return plan.withTable(FixedTable.part(
                table,
                schema,
                // As Iceberg's own filtering at run time does.
                part -> optional(part, "resetTasks", chosen),
                files.stream().mapToLong(DataFile::length).sum(),
                values));
    }

    /** A column is known in the files by its number, or in imported ones by the table's mapping of names. */
    @Override
    public Map<String, String> identities() {
        String mapping = table.properties().getOrDefault("schema.name-mapping.default", "");
        Map<String, String> identities = new LinkedHashMap<>();
        for (Object column : columns()) {
            identities.put(
                    (String) call(column, "name"),
                    Digest.of(call(column, "fieldId") + " " + call(column, "type") + mapping));
        }
        return identities;
    }

    private List<?> columns() {
        return (List<?>) call(
                optional(scan, "scan").map(core -> call(core, "schema")).orElseGet(() -> call(core(), "schema")),
                "columns");
    }

    private Object core() {
        return call(table, "table");
    }

    /** A table that was never written to has no snapshot. */
    @Override
    public Map<String, String> snapshot() {
        return optional(scan, "scan")
                .flatMap(core -> optional(core, "snapshot"))
                .map(snapshot -> Map.of(
                        "format",
                        "iceberg",
                        "table_id",
                        String.valueOf(optional(call(call(core(), "operations"), "current"), "uuid")
                                .orElse("")),
                        "version",
                        call(snapshot, "snapshotId").toString()))
                .orElse(Map.of());
    }
}
