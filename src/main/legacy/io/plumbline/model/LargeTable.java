package io.plumbline.model;

import java.io.Serializable;

interface LargeTable {
    record Stored(String path, long bytes) implements Serializable {
        Object readResolve() {
            return new io.plumbline.internal.output.LargeTable.Stored(path, bytes, null);
        }
    }
}
