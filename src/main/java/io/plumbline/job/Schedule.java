package io.plumbline.job;

import io.plumbline.error.Names;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a job that runs again and again adds to a fit.
 *
 * @param by the columns whose values make a group
 * @param state the folder of stored sketches
 * @param windowColumn the partition column of a rolling window, which spans its last {@code windowSize} values
 */
public record Schedule(
        List<String> by, @Nullable String state, @Nullable String windowColumn, long windowSize, List<Gate> gates)
        implements Serializable {
    static final List<String> KEYS = List.of("by", "state", "window", "gates");

    static Schedule of(Settings job, Method method, Inference inference) {
        List<String> by = job.texts("by");
        job.require(by.stream().map(Names::fold).distinct().count() == by.size(), "by", "a list with no column twice");
        job.onlyIf(by.isEmpty(), "without by", "state", "holdout", "cluster", "tables");
        job.require(
                by.isEmpty() || !inference.needsResiduals(),
                "by",
                "absent from a job with robust errors, diagnostics or observations");
        job.require(!job.has("state") || !job.text("state").isBlank(), "state", "a folder");
        Settings window = job.section("window", List.of("column", "last"));
        window.require(!job.has("window") || window.has("last"), "last", "how many of the column's values to keep");
        long size = job.has("window") ? window.whole("last", 0) : 0;
        window.require(!job.has("window") || size > 0, "last", "1 or more");
        return new Schedule(
                by,
                job.optionalText("state"),
                job.has("window") ? window.text("column") : null,
                size,
                Gate.of(job, method));
    }
}
