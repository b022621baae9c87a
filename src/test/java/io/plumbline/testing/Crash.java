package io.plumbline.testing;

import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.scheduler.SparkListenerApplicationStart;

/** Kills the driver of an application's first attempt, when all its work is done but YARN does not know yet. */
public final class Crash extends SparkListener {
    private boolean first;

    @Override
    public void onApplicationStart(SparkListenerApplicationStart start) {
        first = start.appAttemptId().contains("1");
    }

    @Override
    public void onApplicationEnd(SparkListenerApplicationEnd end) {
        if (first) {
            Runtime.getRuntime().halt(137);
        }
    }
}
