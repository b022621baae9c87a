package io.plumbline.residual;

import io.plumbline.design.Recipe;
import io.plumbline.frame.Field;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Influence;
import io.plumbline.job.Job;
import io.plumbline.pass.Extension;
import io.plumbline.pass.Kernel;
import io.plumbline.pass.MergeTree;
import io.plumbline.pass.RowWriter;
import io.plumbline.pass.Scan;
import io.plumbline.rows.Roles;
import io.plumbline.sketch.Reduction;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What the residual pass is to gather.
 *
 * @param cluster the text field that names each row's cluster
 * @param observations the columns of the per-row results, if diagnostics are wanted
 * @param writer where those rows go, if they are written
 */
public record ResidualPlan(
        Recipe recipe,
        Roles roles,
        Estimates estimates,
        Reduction reduction,
        Job.Covariance covariance,
        @Nullable Field cluster,
        double level,
        boolean unseenAsMissing,
        @Nullable Extension observations,
        @Nullable RowWriter writer)
        implements Serializable {

    /** The per-row results after a dataset's own columns. */
    public static Extension observations(StructType input, Recipe recipe) {
        List<String> names = Stream.concat(Stream.of("prediction", "residual"), Influence.NAMES.stream())
                .toList();
        return Extension.of(input, Extension.resultColumns(recipe.responseNames(), names));
    }

    int responses() {
        return recipe.responses().size();
    }

    boolean isFrequency() {
        return roles.sampling().isFrequency();
    }

    public Residuals run(JavaRDD<Scan.Batch> batches) {
        long bytes = 16L * responses() * estimates.width() * estimates.width() + (1 << 20);
        return cluster == null
                ? MergeTree.run(batches, new Plain(this), bytes)
                : Clusters.run(this, cluster, batches, bytes);
    }

    private record Plain(ResidualPlan plan) implements Kernel<Scan.Batch, Residuals> {
        @Override
        public Residuals scan(Iterator<Scan.Batch> batches) {
            ResidualTask task = new ResidualTask(plan);
            batches.forEachRemaining(task::add);
            return task.finish();
        }

        @Override
        public Residuals merge(Residuals first, Residuals second) {
            first.merge(second);
            return first;
        }
    }
}
