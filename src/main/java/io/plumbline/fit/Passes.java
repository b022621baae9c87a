package io.plumbline.fit;

import io.plumbline.text.TextTable;
import io.plumbline.variable.Binder;
import java.util.stream.Collectors;
import io.plumbline.error.Failures;
import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.formula.Expr;
import io.plumbline.frame.Field;
import io.plumbline.frame.Fields;
import io.plumbline.frame.Frame;
import io.plumbline.frame.Kind;
import io.plumbline.job.Job;
import io.plumbline.job.Sampling;
import io.plumbline.pass.Kernel;
import io.plumbline.pass.MergeTree;
import io.plumbline.pass.Scan;
import io.plumbline.pass.Schemas;
import io.plumbline.rows.Roles;
import io.plumbline.rows.RowCounts;
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
    /** A name that no column is likely to have. */
    private static final Field HELD_OUT = new Field("\0held out", Kind.LOGICAL);

    private static final Field CLUSTER = new Field("\0cluster", Kind.TEXT);

    private static final long SMALL_BYTES = 16L << 20;

    private final Dataset<Row> data;
    private final Fields fields;
    private final Map<String, Column> derived = new HashMap<>();
    private final Roles roles;
    /** A plan that is used again does not repeat its shuffles. */
    private final Map<List<Field>, JavaRDD<Frame>> planned = new HashMap<>();

    private int count;
    private long rowsRead = -1;

    Passes(Dataset<Row> data, Job job) {
        this.data = data;
        fields = Schemas.fields(data, job.mayUse());
        Sampling sampling = job.sampling();
        String foldName = job.tuning().foldColumn();
        Field folds = foldName == null ? null : fields.get(foldName);
        List<Field> key = sampling.holdoutFraction() > 0 || job.tuning().folds() > 0 ? key(sampling.splitKey()) : List.of();
        List<Field> required = Stream.concat(cluster(job.inference().cluster()).stream(), Stream.ofNullable(folds)).toList();
        if (folds != null) {
            // Checks its type.
            Binder.labelsOf(folds);
        }
        roles = new Roles(sampling, weights(sampling.weights()), heldOut(sampling.holdoutPredicate()), key, required, job.tuning().folds(), folds);
    }

    StructType schema() {
        return data.schema();
    }

    @Nullable
    Field cluster() {
        return derived.containsKey(CLUSTER.name()) ? CLUSTER : null;
    }

    /** The columns with a role of their own, which a dot in the formula does not stand for. */
    Set<String> reserved() {
        return Stream.concat(Stream.of(TextTable.ROW_NAMES), Stream.ofNullable(roles.foldColumn()).map(Field::name)).collect(Collectors.toSet());
    }

    SparkSession spark() {
        return data.sparkSession();
    }

    Fields fields() {
        return fields;
    }

    Roles roles() {
        return roles;
    }

    int count() {
        return count;
    }

    /** Whether the files or rows behind the input are known to be few. */
    boolean isSmall() {
        return Scan.sourceBytes(data) <= SMALL_BYTES;
    }

    /** Whether reading the input again is known to be costly, however few rows come out of it. */
    boolean isLarge() {
        double bytes = Scan.sourceBytes(data);
        return bytes > SMALL_BYTES && bytes < Long.MAX_VALUE;
    }

    /** Reads some fields, and those that the roles need. */
    <S extends Serializable> S run(Collection<Field> wanted, Kernel<Frame, S> kernel, long stateBytes) {
        return MergeTree.run(frames(wanted), kernel, stateBytes);
    }

    /** Starts a pass over some fields and, if they are wanted, all the input's columns beside them. */
    JavaRDD<Scan.Batch> batches(Collection<Field> wanted, boolean withRows) {
        if (!withRows) {
            return frames(wanted).map(frame -> new Scan.Batch(frame, List.of()));
        }
        count++;
        return new Scan(data, withRoles(wanted), derived).batches();
    }

    /** Checks that a pass read as many rows as any before it. */
    void confirm(RowCounts counts) {
        if (rowsRead >= 0 && rowsRead != counts.read()) {
            throw changed();
        }
        rowsRead = counts.read();
        counts.requireTraining();
    }

    static InvalidInputException changed() {
        return new InvalidInputException(
                "The data changed between two passes. Fit when nothing writes to it, and with no query that gives other rows each time.");
    }

    private JavaRDD<Frame> frames(Collection<Field> wanted) {
        count++;
        return planned.computeIfAbsent(withRoles(wanted), all -> new Scan(data, all, derived).frames());
    }

    private List<Field> withRoles(Collection<Field> wanted) {
        return Stream.concat(wanted.stream(), roles.fields().stream())
                .distinct()
                .toList();
    }

    private List<Field> cluster(@Nullable String name) {
        if (name == null) {
            return List.of();
        }
        derived.put(
                CLUSTER.name(), Schemas.label(data.schema(), fields.get(name).name()));
        return List.of(CLUSTER);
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
        DataType type = Failures.explaining(
                "holdout",
                () -> data.select(functions.expr(predicate))
                        .schema()
                        .fields()[0]
                        .dataType());
        if (!type.equals(DataTypes.BooleanType)) {
            throw new InvalidInputException(
                    "holdout must be true or false for each row, but '%s' is of type %s. Compare it with a value.",
                    predicate, type.simpleString());
        }
        derived.put(HELD_OUT.name(), functions.expr(predicate));
        return HELD_OUT;
    }

    /** Sorted, so that a split does not depend on the order of the columns. */
    private List<Field> key(List<String> names) {
        List<Field> key = names.isEmpty()
                ? fields.all().stream()
                        .filter(field -> field.kind() != Kind.OTHER)
                        .toList()
                : names.stream().map(fields::get).toList();
        if (key.stream().anyMatch(field -> field.kind() == Kind.OTHER)) {
            throw new InvalidInputException("split-key takes columns of numbers, text, booleans, dates or timestamps.");
        }
        return key.stream()
                .sorted(Comparator.comparing(field -> Names.fold(field.name())))
                .toList();
    }
}
