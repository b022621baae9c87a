package io.plumbline.fit;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.frame.Field;
import io.plumbline.frame.Fields;
import io.plumbline.frame.Frame;
import io.plumbline.frame.Kind;
import io.plumbline.input.Query;
import io.plumbline.job.Job;
import io.plumbline.job.Sampling;
import io.plumbline.pass.GroupKey;
import io.plumbline.pass.Kernel;
import io.plumbline.pass.MergeTree;
import io.plumbline.pass.Plans;
import io.plumbline.pass.Scan;
import io.plumbline.pass.Schemas;
import io.plumbline.rows.Roles;
import io.plumbline.rows.RowCounts;
import io.plumbline.text.TextTable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A job's input, ready to be read pass after pass. Counts the passes. */
final class Passes {
    // No column is likely to have these names.
    static final Field GROUP = new Field("\0group", Kind.TEXT);
    private static final Field HELD_OUT = new Field("\0held out", Kind.LOGICAL);
    private static final Field CLUSTER = new Field("\0cluster", Kind.TEXT);

    private static final long SMALL_BYTES = 16L << 20;

    private final Dataset<Row> data;
    private final Job job;
    private final Fields fields;
    private final Map<String, Column> derived = new HashMap<>();
    private final Roles roles;
    /** A plan that is used again does not repeat its shuffles. */
    private final Map<List<Field>, JavaRDD<Frame>> planned = new HashMap<>();

    private final AtomicInteger count;
    private long rowsRead = -1;

    Passes(Dataset<Row> data, Job job) {
        this(data, job, new AtomicInteger());
    }

    private Passes(Dataset<Row> data, Job job, AtomicInteger count) {
        this.data = data;
        this.job = job;
        this.count = count;
        fields = Schemas.fields(data, job.mayUse());
        Sampling sampling = job.sampling();
        String foldName = job.tuning().foldColumn();
        Field folds = foldName == null ? null : scalar(foldName);
        List<Field> required = new ArrayList<>(Stream.ofNullable(folds).toList());
        if (job.inference().cluster() != null) {
            required.add(derive(
                    CLUSTER,
                    Schemas.label(
                            data.schema(), scalar(job.inference().cluster()).name())));
        }
        if (!job.schedule().by().isEmpty()) {
            required.add(derive(
                    GROUP,
                    GroupKey.of(
                            data.schema(),
                            job.schedule().by().stream()
                                    .map(name -> scalar(name).name())
                                    .toList())));
        }
        List<Field> key =
                sampling.holdoutFraction() > 0 || job.tuning().folds() > 0 ? key(sampling.splitKey()) : List.of();
        roles = new Roles(
                sampling,
                weights(sampling.weights()),
                heldOut(sampling.holdoutPredicate()),
                key,
                required,
                job.tuning().folds(),
                folds);
    }

    /** Passes over a part of the same input, which count with these. */
    Passes over(Dataset<Row> part) {
        return new Passes(part, job, count);
    }

    SparkSession spark() {
        return data.sparkSession();
    }

    StructType schema() {
        return data.schema();
    }

    Fields fields() {
        return fields;
    }

    Roles roles() {
        return roles;
    }

    int count() {
        return count.get();
    }

    @Nullable
    Field cluster() {
        return derived.containsKey(CLUSTER.name()) ? CLUSTER : null;
    }

    /** The columns with a role of their own, which a dot in the formula does not stand for. */
    Set<String> reserved() {
        return Stream.of(
                        Stream.of(TextTable.ROW_NAMES),
                        Stream.ofNullable(roles.foldColumn()).map(Field::name),
                        job.schedule().by().stream()
                                .map(name -> fields.get(name).name()))
                .flatMap(names -> names)
                .collect(Collectors.toSet());
    }

    /** Whether the files or rows behind the input are known to be few. */
    boolean isSmall() {
        return Plans.sourceBytes(data) <= SMALL_BYTES;
    }

    /** Whether reading the input again is known to be costly, however few rows come out of it. */
    boolean isLarge() {
        double bytes = Plans.sourceBytes(data);
        return bytes > SMALL_BYTES && bytes < (double) Long.MAX_VALUE;
    }

    /** Refuses an input whose files cannot be sketched one by one. */
    void requireFileByFile() {
        Dataset<Row> all = data.select(Stream.concat(Stream.of(data.col("*")), derived.values().stream())
                .toArray(Column[]::new));
        Plans.whyNotFileByFile(all, job.data().query() + " " + job.sampling().holdoutPredicate())
                .ifPresent(reason -> {
                    throw new InvalidInputException(
                            "A job with a state cannot be incremental if its query or holdout %s. Only filter and compute row by row, use window for recent partitions, or remove state.",
                            reason);
                });
    }

    /** Reads some fields, and those that the roles need. */
    <S extends Serializable> S run(Collection<Field> wanted, Kernel<Frame, S> kernel, long stateBytes) {
        return MergeTree.run(frames(wanted), kernel, stateBytes);
    }

    /** Starts a pass. */
    JavaRDD<Frame> frames(Collection<Field> wanted) {
        count.incrementAndGet();
        return planned.computeIfAbsent(withRoles(wanted), all -> new Scan(data, all, derived).frames(false));
    }

    /** Starts a pass in which each frame is from one file, and says which. */
    JavaRDD<Frame> framesByFile(Collection<Field> wanted) {
        count.incrementAndGet();
        return new Scan(data, withRoles(wanted), derived).frames(true);
    }

    /** Starts a pass over some fields and, if they are wanted, all the input's columns beside them. */
    JavaRDD<Scan.Batch> batches(Collection<Field> wanted, boolean withRows) {
        if (!withRows) {
            return frames(wanted).map(frame -> new Scan.Batch(frame, List.of()));
        }
        count.incrementAndGet();
        return new Scan(data, withRoles(wanted), derived).batches();
    }

    /** Checks that a pass read as many rows as any before it. */
    void confirm(RowCounts counts) {
        if (rowsRead >= 0 && rowsRead != counts.read()) {
            throw changed();
        }
        rowsRead = counts.read();
    }

    static InvalidInputException changed() {
        return new InvalidInputException(
                "The data changed between two passes. Fit when nothing writes to it, and with no query that gives other rows each time.");
    }

    private List<Field> withRoles(Collection<Field> wanted) {
        return Stream.concat(wanted.stream(), roles.fields().stream())
                .distinct()
                .toList();
    }

    private Field derive(Field field, Column column) {
        derived.put(field.name(), column);
        return field;
    }

    private Field scalar(String name) {
        Field field = fields.get(name);
        if (field.kind() == Kind.OTHER || field.kind() == Kind.VECTOR) {
            throw new InvalidInputException(
                    "The column '%s' must be a number, text, a boolean, a date or a timestamp. Convert it in data.query.",
                    field.name());
        }
        return field;
    }

    private @Nullable Field weights(@Nullable String name) {
        Field field = name == null ? null : fields.get(name);
        if (field != null && field.kind() != Kind.NUMBER) {
            throw new InvalidInputException(
                    "The weights column '%s' is not a number. Convert it in data.query.", field.name());
        }
        return field;
    }

    private @Nullable Field heldOut(@Nullable String predicate) {
        if (predicate == null) {
            return null;
        }
        DataType type = Query.typeOf(data, "holdout", predicate);
        if (!type.equals(DataTypes.BooleanType)) {
            throw new InvalidInputException(
                    "holdout must be true or false for each row, but '%s' is of type %s. Compare it with a value.",
                    predicate, type.simpleString());
        }
        return derive(HELD_OUT, functions.expr(predicate));
    }

    /** Sorted, so that a split does not depend on the order of the columns. */
    private List<Field> key(List<String> names) {
        Stream<Field> key = names.isEmpty()
                ? fields.all().stream().filter(field -> field.kind() != Kind.OTHER)
                : names.stream().map(this::scalar);
        return key.sorted(Comparator.comparing(field -> Names.fold(field.name())))
                .toList();
    }
}
