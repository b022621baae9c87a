package io.plumbline.internal.engine.spark;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Lazy iterators that never read ahead, which streams do: frames and batches are overwritten by the next one. */
public final class Iterators {
    private static final int SLICE = 50_000;

    private Iterators() {}

    /** One element from the supplier, which must consume from the source, for as long as the source has more. */
    public static <T> Iterator<T> whileHasNext(Iterator<?> source, Supplier<T> next) {
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return source.hasNext();
            }

            @Override
            public T next() {
                return next.get();
            }
        };
    }

    /** The elements of a persisted RDD, fetched a bounded slice at a time and not a partition at a time. */
    public static <T> Iterator<T> inSlices(JavaRDD<T> rdd, long count) {
        // One shuffle cuts the partitions up; reading each again for every slice would take quadratic time.

        if (count <= SLICE) {
            return rdd.collect().iterator();
        }
        return rdd.zipWithIndex()
                .mapToPair(Tuple2::swap)
                .repartitionAndSortWithinPartitions(new ConsecutivePartitioner(count, SLICE))
                .values()
                .toLocalIterator();
    }

    /** The elements of an RDD of about the given size: all at once if that is small, or else a partition at a time. */
    public static <T> Iterator<T> fetch(JavaRDD<T> rdd, long bytes) {
        return bytes <= 64L << 20 ? rdd.collect().iterator() : rdd.toLocalIterator();
    }

    /** The output of a round, which must consume from the source, while the source has more; and then a last one. */
    public static <T> Iterator<T> inRounds(
            Iterator<?> source, Supplier<Iterator<T>> round, Supplier<Iterator<T>> last) {
        Supplier<Iterator<T>> rounds = () -> flatMap(whileHasNext(source, round), output -> output);
        return flatMap(List.of(rounds, last).iterator(), Supplier::get);
    }

    /** The same elements, and an action once they have run out. */
    public static <T> Iterator<T> thenRun(Iterator<T> elements, Runnable action) {
        Supplier<Iterator<T>> last = () -> {
            action.run();
            return Collections.emptyIterator();
        };
        return flatMap(List.<Supplier<Iterator<T>>>of(() -> elements, last).iterator(), Supplier::get);
    }

    public static <S, T> Iterator<T> map(Iterator<S> source, Function<S, T> f) {
        return whileHasNext(source, () -> f.apply(source.next()));
    }

    public static <S, T> Iterator<T> flatMap(Iterator<S> source, Function<S, Iterator<T>> f) {
        return new Iterator<>() {
            private Iterator<T> current = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!current.hasNext() && source.hasNext()) {
                    current = MergeTree.quietly(() -> f.apply(source.next()));
                }
                return current.hasNext();
            }

            @Override
            public T next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return current.next();
            }
        };
    }
}
