package io.plumbline.model;

import io.plumbline.internal.data.text.ColumnFormat;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

record Provenance(
        String input,
        List<ColumnFormat> formats,
        List<String> paths,
        Map<String, String> versions,
        String started,
        double seconds)
        implements Serializable {
    Object readResolve() {
        return new io.plumbline.internal.output.Provenance(input, formats, paths, versions, started, seconds, null);
    }
}
