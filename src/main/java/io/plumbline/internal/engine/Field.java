package io.plumbline.internal.engine;

import java.io.Serializable;
import java.util.List;

/**
 * A column of the input.
 *
 * @param parts the names of a vector's elements; empty for any other kind
 */
public record Field(String name, Kind kind, List<String> parts) implements Serializable {
    public Field(String name, Kind kind) {
        this(name, kind, List.of());
    }
}
