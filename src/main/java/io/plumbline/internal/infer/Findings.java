package io.plumbline.internal.infer;

import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** What the analyses of a fit's residuals add to its results. */
public final class Findings {
    final Map<String, Table> tables = new LinkedHashMap<>();
    final List<String> warnings = new ArrayList<>();
    final List<String> parts = new ArrayList<>();
    Estimates estimates;
    OptionalLong clusters = OptionalLong.empty();

    /** Starts with none. */
    public Findings(Estimates classical) {
        estimates = classical;
    }

    public Map<String, Table> tables() {
        return tables;
    }

    public List<String> warnings() {
        return warnings;
    }

    /** The fit's estimates, under the job's covariance. */
    public Estimates estimates() {
        return estimates;
    }

    public OptionalLong clusters() {
        return clusters;
    }
}
