package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;
import scala.runtime.AbstractFunction2;

/**
 * Operations of {@link JavaRDD} that start sooner. For each lambda that it is given, its own included, Spark parses the
 * class that declares it, to clean a Scala closure. It leaves an instance of a named class alone.
 */
final class Rdds {
    /** What becomes of one partition. */
    interface Step<T, U> extends Serializable {
        Iterator<U> apply(Iterator<T> partition);
    }

    private Rdds() {}

    static <T, U> JavaRDD<U> mapPartitions(JavaRDD<T> rdd, Step<T, U> step) {
        ClassTag<U> tag = ClassTag$.MODULE$.apply(Object.class);
        return JavaRDD.fromRDD(rdd.rdd().mapPartitions(new Mapping<>(step), false, tag), tag);
    }

    /** In the order of the partitions. */
    static List<byte[]> collect(JavaRDD<byte[]> rdd) {
        ClassTag<byte[][]> tag = ClassTag$.MODULE$.apply(byte[][].class);
        byte[][][] partitions = (byte[][][]) rdd.context().runJob(rdd.rdd(), new Gathering(), tag);
        return Arrays.stream(partitions).flatMap(Arrays::stream).toList();
    }

    private static final class Mapping<T, U>
            extends AbstractFunction1<scala.collection.Iterator<T>, scala.collection.Iterator<U>>
            implements Serializable {
        private static final long serialVersionUID = 1L;

        private final Step<T, U> step;

        Mapping(Step<T, U> step) {
            this.step = step;
        }

        @Override
        public scala.collection.Iterator<U> apply(scala.collection.Iterator<T> partition) {
            return Internals.scalaIterator(step.apply(Internals.iterator(partition)));
        }
    }

    private static final class Gathering
            extends AbstractFunction2<TaskContext, scala.collection.Iterator<byte[]>, byte[][]>
            implements Serializable {
        private static final long serialVersionUID = 1L;

        @Override
        public byte[][] apply(TaskContext task, scala.collection.Iterator<byte[]> partition) {
            List<byte[]> all = new ArrayList<>();
            Internals.iterator(partition).forEachRemaining(all::add);
            return all.toArray(byte[][]::new);
        }
    }
}
