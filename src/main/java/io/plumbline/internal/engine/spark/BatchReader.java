package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.parquet.Numbers;
import io.plumbline.internal.engine.parquet.TextColumn;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.codegen.GeneratePredicate;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Fills a {@link FrameReader}'s frame from columnar batches, a column at a time. */
final class BatchReader {
    private static final int MAX_DICTIONARY = 1 << 13;

    private final FrameReader reader;
    private final @Nullable BasePredicate filter;
    /** For each slot, its column in a batch; negative if it is computed. */
    private final int[] columns;

    private final int[] computedSlots;
    private final @Nullable UnsafeProjection projection;
    /** The rows of the batch that go into the frame. */
    private final int[] rows = new int[Frame.CAPACITY];

    private final @Nullable String[] dictionary = new String[MAX_DICTIONARY];

    BatchReader(FrameReader reader, ColumnarPlan.Steps steps) {
        this.reader = reader;
        var inputs = Internals.sequence(steps.inputs());
        Map<ExprId, Integer> positions = new HashMap<>();
        IntStream.range(0, steps.inputs().size())
                .forEach(j -> positions.put(steps.inputs().get(j).exprId(), j));
        columns = steps.outputs().stream()
                .mapToInt(output -> output instanceof Attribute plain ? positions.getOrDefault(plain.exprId(), -1) : -1)
                .toArray();
        computedSlots = IntStream.range(0, columns.length)
                .filter(slot -> columns[slot] < 0)
                .toArray();
        List<Expression> computed =
                Arrays.stream(computedSlots).mapToObj(steps.outputs()::get).toList();
        projection = computed.isEmpty() ? null : UnsafeProjection.create(Internals.sequence(computed), inputs);
        filter = steps.filter() == null ? null : compile(steps.filter(), steps.inputs());
    }

    /** Spark's usual predicate computes shared subexpressions first, before any condition that guards them. */
    private static BasePredicate compile(Expression filter, List<Attribute> inputs) {
        Expression bound =
                BindReferences.bindReference(filter, package$.MODULE$.AttributeSeq(Internals.sequence(inputs)), false);
        try {
            return GeneratePredicate.generate(bound, false);
        } catch (Exception e) {
            // As Spark does with code that is too long to compile. The interpreter computes only what it needs.
            return Predicate.createInterpreted(bound);
        }
    }

    Iterator<Frame> frames(ColumnarBatch batch) {
        return Iterators.map(
                IntStream.iterate(0, from -> from < batch.numRows(), from -> from + Frame.CAPACITY)
                        .iterator(),
                from -> read(batch, from));
    }

    private Frame read(ColumnarBatch batch, int from) {
        int end = Math.min(batch.numRows(), from + Frame.CAPACITY);
        int n = 0;
        for (int row = from; row < end; row++) {
            rows[n] = row;
            n += filter == null || filter.eval(batch.getRow(row)) ? 1 : 0;
        }
        for (int slot = 0; slot < columns.length; slot++) {
            if (columns[slot] >= 0) {
                copy(batch.column(columns[slot]), slot, n, n == end - from);
            }
        }
        for (int i = 0; projection != null && i < n; i++) {
            InternalRow computed = projection.apply(batch.getRow(rows[i]));
            for (int k = 0; k < computedSlots.length; k++) {
                reader.copy(computed, k, computedSlots[k], i);
            }
        }
        return reader.finish(n);
    }

    /** Each common case has a loop of its own, which the JIT can make as tight as a copy. */
    private void copy(ColumnVector vector, int slot, int n, boolean contiguous) {
        FrameReader.Storage storage = reader.storage(slot);
        if (vector instanceof Numbers paged && contiguous) {
            // Such a batch is no longer than a frame.
            reader.borrow(slot, paged.numbers());
        } else if (vector instanceof Numbers paged) {
            copyNumbers(paged.numbers(), n, reader.numbers(slot));
        } else if (vector instanceof TextColumn paged) {
            paged.copy(rows, n, reader.text(slot), reader::decode);
        } else if (storage == FrameReader.Storage.STRING) {
            reader.text(slot).dropIds();
            copyTexts(vector, n, reader.text(slot).values());
        } else if (vector.hasNull()) {
            copyNullable(vector, storage, n, reader.numbers(slot));
        } else if (storage == FrameReader.Storage.DOUBLE && contiguous) {
            copyRun(vector, rows[0], n, reader.numbers(slot));
        } else if (storage == FrameReader.Storage.DOUBLE) {
            copyDoubles(vector, n, reader.numbers(slot));
        } else {
            copyNullable(vector, storage, n, reader.numbers(slot));
        }
    }

    private void copyNumbers(double[] source, int n, double[] target) {
        for (int i = 0; i < n; i++) {
            target[i] = source[rows[i]];
        }
    }

    private static void copyRun(ColumnVector vector, int from, int n, double[] target) {
        if (from == 0) {
            // With equal indices, this vectorizes.
            for (int i = 0; i < n; i++) {
                target[i] = vector.getDouble(i);
            }
        } else {
            for (int i = 0; i < n; i++) {
                target[i] = vector.getDouble(from + i);
            }
        }
    }

    private void copyDoubles(ColumnVector vector, int n, double[] target) {
        for (int i = 0; i < n; i++) {
            target[i] = vector.getDouble(rows[i]);
        }
    }

    private void copyNullable(ColumnVector vector, FrameReader.Storage storage, int n, double[] target) {
        for (int i = 0; i < n; i++) {
            int row = rows[i];
            target[i] = vector.isNullAt(row)
                    ? Double.NaN
                    : switch (storage) {
                        case FLOAT -> vector.getFloat(row);
                        case LONG -> (double) vector.getLong(row);
                        case INT -> vector.getInt(row);
                        case SHORT -> vector.getShort(row);
                        case BYTE -> vector.getByte(row);
                        case BOOLEAN -> vector.getBoolean(row) ? 1 : 0;
                        case MICROSECONDS -> (double) vector.getLong(row) / 1e6;
                        default -> vector.getDouble(row);
                    };
        }
    }

    /** Parquet numbers the distinct texts of a column, so each is looked up once a frame. */
    private void copyTexts(ColumnVector vector, int n, @Nullable String[] target) {
        WritableColumnVector ids =
                vector instanceof WritableColumnVector coded && coded.hasDictionary() ? coded.getDictionaryIds() : null;
        int highest = -1;
        for (int i = 0; i < n; i++) {
            int row = rows[i];
            if (vector.isNullAt(row)) {
                target[i] = null;
                continue;
            }
            int id = ids == null ? MAX_DICTIONARY : ids.getDictId(row);
            String text = id < MAX_DICTIONARY ? dictionary[id] : null;
            if (text == null) {
                text = reader.decode(vector.getUTF8String(row));
                if (id < MAX_DICTIONARY) {
                    dictionary[id] = text;
                    highest = Math.max(highest, id);
                }
            }
            target[i] = text;
        }
        Arrays.fill(dictionary, 0, highest + 1, null);
    }
}
