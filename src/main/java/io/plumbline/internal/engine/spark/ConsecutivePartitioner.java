package io.plumbline.internal.engine.spark;

import org.apache.spark.Partitioner;

/** Sends each run of consecutive numbers, from 0, to one partition. */
final class ConsecutivePartitioner extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final long count;
    private final int run;

    ConsecutivePartitioner(long count, int run) {
        this.count = count;
        this.run = run;
    }

    @Override
    public int numPartitions() {
        return Math.toIntExact((count + run - 1) / run);
    }

    @Override
    public int getPartition(Object number) {
        return (int) (((Number) number).longValue() / run);
    }
}
