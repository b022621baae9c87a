package io.plumbline.internal.run;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.engine.spark.ByKey;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.internal.numeric.Sketch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a task holds for some keys, in bounded memory: sketches, and rows that are too few so far to be worth one. */
final class SketchBuffer {
    private static final int BATCH_BYTES = 1 << 18;

    /** With so many rows for each key, waiting for more gains nothing. */
    private static final int ENOUGH_ROWS = 512;

    private final SketchPass pass;
    private final long budget;
    private final long sketchBytes;
    private final KeyNumbers keys = new KeyNumbers();
    private final LooseRows loose;

    /** By the key's number. */
    private final List<@Nullable Sketches> sketches = new ArrayList<>();

    private long sketched;

    SketchBuffer(SketchPass pass, Layout layout, long budget) {
        this.pass = pass;
        this.budget = budget;
        sketchBytes = bytesOfSketches(pass, layout);
        loose = new LooseRows(pass, layout);
    }

    /** About what one key's sketches take on the heap. */
    static long bytesOfSketches(SketchPass pass, Layout layout) {
        return 500 + (Sketch.bytes(layout.width()) + 200) * pass.roles().folds().expected();
    }

    /** The number under which {@link #loose} takes a key's rows. */
    int number(String key) {
        int number = keys.numberOf(key);
        if (number == sketches.size()) {
            sketches.add(null);
        }
        return number;
    }

    LooseRows loose() {
        return loose;
    }

    Sketches sketches(String key) {
        return sketches(number(key));
    }

    Sketches sketches(int number) {
        Sketches own = sketches.get(number);
        if (own == null) {
            own = Sketches.empty(pass.recipe());
            sketches.set(number, own);
            sketched++;
        }
        return own;
    }

    /** Whether so many keys may all have sketches, and leave a quarter of the budget for rows. One always may. */
    private boolean couldSketch(int count) {
        return count <= 1 || keys.bytes() + count * sketchBytes <= budget * 3 / 4;
    }

    /** Reduces the loose rows if that is due and their sketches fit. Returns whether there is room for more. */
    boolean makeRoom() {
        if (!couldSketch(keys.size())) {
            return loose.bytes() + keys.bytes() + sketchBytes * sketched < budget;
        }
        reduceIfDue();
        return true;
    }

    private void reduceIfDue() {
        if (loose.bytes() > budget / 4 || loose.size() > (long) ENOUGH_ROWS * keys.size()) {
            loose.sort(keys.size());
            for (int number = 0; number < keys.size(); number++) {
                if (loose.count(number) > 0) {
                    loose.reduce(number, sketches(number));
                }
            }
            loose.clear();
        }
    }

    /** Empties the buffer into one result for each key. */
    Iterator<KeyedSketches.Result> results() {
        loose.sort(keys.size());
        return Iterators.flatMap(
                IntStream.range(0, keys.size()).iterator(),
                number -> List.of(new KeyedSketches.Result(keys.key(number), take(number)))
                        .iterator());
    }

    /** All of a key's rows as sketches, which the buffer does not keep. */
    private Sketches take(int number) {
        Sketches own = sketches(number);
        sketches.set(number, null);
        loose.reduce(number, own);
        return own;
    }

    /**
     * Empties the buffer into batches for {@link #merge}, each under the number of the bucket that its keys hash to. A
     * record for each key would cost a shuffle far more than a small key's numbers do.
     */
    Iterator<ByKey.Partial> batches(int buckets) {
        loose.sort(keys.size());
        // A bucket in the high half, and a key's number in the low one.
        long[] places = new long[keys.size()];
        Arrays.setAll(places, number -> ((long) Math.floorMod(keys.hash(number), buckets) << Integer.SIZE) | number);
        Arrays.sort(places);
        return new Iterator<>() {
            private final Wire out = new Wire();
            private int next;

            @Override
            public boolean hasNext() {
                return next < places.length;
            }

            @Override
            public ByKey.Partial next() {
                long bucket = places[next] >> Integer.SIZE;
                out.clear();
                while (hasNext() && (places[next] >> Integer.SIZE) == bucket && out.position() < BATCH_BYTES) {
                    write((int) places[next++], out);
                }
                return new ByKey.Partial(Long.toString(bucket), out.written());
            }
        };
    }

    private void write(int number, Wire out) {
        out.putText(keys.key(number));
        int start = out.startPart();
        // Sketches without a fold only count the rows that do not train.
        Sketches own = sketches.get(number);
        boolean asRows = loose.areFew(number) && (own == null || own.byFold().isEmpty());
        own = asRows ? own : take(number);
        out.putBoolean(own != null);
        if (own != null) {
            out.putBytes(own.encode());
        }
        out.putInt(asRows ? loose.count(number) : 0);
        if (asRows) {
            loose.write(number, out);
        }
        out.endPart(start);
    }

    /** Takes in a batch. Once it has as many keys as fit, it passes on what belongs to others, as batches too. */
    void merge(byte[] batch, Consumer<byte[]> others) {
        Wire in = new Wire(batch);
        while (in.position() < batch.length) {
            int start = in.position();
            String key = in.getText();
            int length = in.getInt();
            if (couldSketch(keys.size() + 1) || keys.contains(key)) {
                read(number(key), in);
            } else {
                in.skip(length);
                others.accept(Arrays.copyOfRange(batch, start, in.position()));
            }
        }
    }

    private void read(int number, Wire in) {
        if (in.getBoolean()) {
            Sketches more = Sketches.decode(in.getBytes());
            if (sketches.get(number) == null) {
                sketches.set(number, more);
            } else {
                sketches(number).merge(more);
            }
        }
        loose.read(number, in.getInt(), in);
        reduceIfDue();
    }
}
