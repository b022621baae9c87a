package io.plumbline.job;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where the data is and how to read it: the keys under {@code data}. */
public record DataSource(
        List<String> paths,
        @Nullable String table,
        @Nullable String format,
        Map<String, String> options,
        @Nullable String query) implements Serializable {
    static final List<String> KEYS = List.of("path", "table", "format", "options", "query");

    static DataSource of(Settings data) {
        data.onlyIf(!data.has("table"), "without data.table", "path", "format");
        DataSource source = new DataSource(
                data.texts("path"),
                data.optionalText("table"),
                data.optionalText("format"),
                data.flat("options"),
                data.optionalText("query"));
        data.require(source.paths.stream().noneMatch(String::isBlank), "path", "a file, a folder or a glob");
        return source;
    }

    /** Whether the keys say where to read. A source such as JDBC needs only its format and options. */
    public boolean isLocated() {
        return !paths.isEmpty() || table != null || format != null;
    }
}
