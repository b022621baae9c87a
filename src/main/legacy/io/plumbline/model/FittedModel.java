package io.plumbline.model;

import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.output.LargeTable;
import io.plumbline.internal.output.Provenance;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.Map;

record FittedModel(
        Map<String, Object> job,
        Recipe recipe,
        Estimates estimates,
        Map<String, Table> tables,
        Map<String, LargeTable> large,
        Provenance provenance)
        implements Serializable {
    Object readResolve() {
        return new io.plumbline.internal.output.FittedModel(job, recipe, estimates, tables, large, provenance);
    }
}
