package io.plumbline.fit;

import io.plumbline.job.Job;
import io.plumbline.job.Method;
import io.plumbline.rows.RowCounts;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;

/** The columns of the summary that describe the run, and not the model. */
final class RunTable {
    private RunTable() {}

    static Table of(Job job, Reduced reduced, long read, long reused, double clusters, boolean refined, int passes) {
        RowCounts counts = reduced.counts();
        Method method = job.tuning().method();
        return new TableBuilder(1)
                .text("method", i -> Job.spell(method))
                .text(
                        "covariance",
                        i -> method.shrinks()
                                ? null
                                : job.inference().covariance().label())
                .integer("clusters", i -> clusters)
                .integer("rows_read", i -> (double) read)
                .integer("rows_reused", i -> (double) reused)
                .integer("rows_dropped", i -> (double) counts.dropped())
                .integer("rows_zero_weight", i -> (double) counts.zeroWeight())
                .integer("rows_held_out", i -> (double) counts.heldOut())
                .text("solver", i -> reduced.ols().sketch().reduction().label())
                .text(
                        "kernel",
                        i -> reduced.ols().sketch().kernel().isEmpty()
                                ? null
                                : reduced.ols().sketch().kernel())
                .flag("refined", i -> refined)
                .integer("passes", i -> passes)
                .build();
    }
}
