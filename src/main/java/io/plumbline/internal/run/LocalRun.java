package io.plumbline.internal.run;

import io.plumbline.internal.data.SmallFile;
import io.plumbline.internal.data.text.LocalText;
import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.Provenance;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One run of a job in this process, for which Spark never starts. */
public final class LocalRun {
    private LocalRun() {}

    /** As {@link SparkRun#of}; or empty if the job needs Spark, or asks for it. */
    public static Optional<FittedModel> of(Job job, Instant started) throws IOException {
        boolean needsSpark = job.engine() == Job.Engine.SPARK
                // spark-submit always names one.
                || System.getProperty("spark.submit.deployMode") != null
                || !job.by().isEmpty()
                || job.sampling().holdoutPredicate() != null
                || job.inference().observations()
                || job.schedule().state() != null
                || job.schedule().windowColumn() != null
                || (job.out() != null && !SmallFile.isLocal(job.out()));
        Optional<SmallFile> file =
                needsSpark ? Optional.empty() : SmallFile.open(job.data(), new Usage(job.mayUse(), Map.of()));
        if (file.isEmpty()) {
            return Optional.empty();
        }
        try (LocalText unused = file.get().text()) {
            return Optional.of(of(job, file.get(), started));
        }
    }

    private static FittedModel of(Job job, SmallFile file, Instant started) throws IOException {
        return Results.publish(job, file.hadoop(), List.of(file.location()), output -> {
            LocalText text = file.text();
            Plan plan = Plan.of(job, text.fields(), "in-process");
            Passes passes = new Passes(
                    text.rows(plan.derived().stream()
                            .map(Derived.Label.class::cast)
                            .toList()),
                    plan.roles(),
                    true);
            Results results = Results.of(Fitter.fit(plan, new RowFeed(plan, passes), passes, null));
            return results.model(
                    job,
                    text.warnings(),
                    Provenance.of(
                            text.table().description(),
                            text.table().columns(),
                            List.of(file.location()),
                            null,
                            started,
                            job.mayUse()));
        });
    }
}
