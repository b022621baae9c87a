package io.plumbline.frame;

import java.io.Serializable;
import java.util.List;

record Field(String name, Kind kind, List<String> parts) implements Serializable {
    Object readResolve() {
        return new io.plumbline.internal.engine.Field(
                name, io.plumbline.internal.engine.Kind.valueOf(kind.name()), parts);
    }
}
