package io.plumbline.internal.job;

import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Settings;
import io.plumbline.internal.output.Gate;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a job that runs again and again adds to a fit.
 *
 * @param state the folder of stored sketches
 * @param windowColumn the partition column of a rolling window, which spans its last {@code windowSize} values
 */
public record Schedule(@Nullable String state, @Nullable String windowColumn, long windowSize, List<Gate> gates)
        implements Serializable {
    static final List<Key> KEYS = Key.all("state", "window", "gates");

    static Schedule of(Settings job, boolean hasStandardErrors) {
        job.onlyIf(job.texts("by").isEmpty(), "without by", "state");
        job.require(!job.has("state") || !job.text("state").isBlank(), "state", "a folder");
        Settings window = job.section("window", List.of("column", "last"));
        window.require(!job.has("window") || window.has("last"), "last", "how many of the column's values to keep");
        long size = job.has("window") ? window.whole("last", 0) : 0;
        window.require(!job.has("window") || size > 0, "last", "1 or more");
        return new Schedule(
                job.optionalText("state"),
                job.has("window") ? window.text("column") : null,
                size,
                Gate.of(job, hasStandardErrors));
    }
}
