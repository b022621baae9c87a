package io.plumbline.fit;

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
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** A job's input, ready to be read pass after pass. Counts the passes. */
final class Passes {
    /** A name that no column is likely to have. */
    private static final Field HELD_OUT = new Field("\0held out", Kind.LOGICAL);

    private static final long SMALL_BYTES = 16L << 20;

    private final Dataset<Row> data;
    private final Fields fields;
    private final Map<String, Column> derived = new HashMap<>();
    private final Roles roles;
    /** A plan that is used again does not repeat its shuffles. */
    private final Map<List<Field>, JavaRDD<Frame>> planned = new HashMap<>();

    private int count;

    Passes(Dataset<Row> data, Job job) {
        this.data = data;
        List<Expr> mentioned = job.formula().predictors().walk().toList();
        fields = Schemas.fields(
                data,
                name -> mentioned.stream()
                        .anyMatch(expr -> expr instanceof Expr.Dot
                                || (expr instanceof Expr.Name column
                                        && Names.fold(column.name()).equals(Names.fold(name)))));
        Sampling sampling = job.sampling();
        roles = new Roles(
                sampling,
                weights(sampling.weights()),
                heldOut(sampling.holdoutPredicate()),
                sampling.holdoutFraction() > 0 ? key(sampling.splitKey()) : List.of(),
                List.of());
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

    /** Reads some fields, and those that the roles need. */
    <S extends Serializable> S run(Collection<Field> wanted, Kernel<Frame, S> kernel, long stateBytes) {
        count++;
        List<Field> all = Stream.concat(wanted.stream(), roles.fields().stream())
                .distinct()
                .toList();
        return MergeTree.run(
                planned.computeIfAbsent(all, key -> new Scan(data, key, derived).frames()), kernel, stateBytes);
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
