package io.plumbline.storage;

import java.io.Closeable;
import java.io.IOException;
import java.util.UUID;

/** Replaces a folder whole: its new content is staged beside it, and moved into place only when it is complete. */
public final class Publication implements Closeable {
    private final Location target;
    private final Location staging;

    private Publication(Location target) {
        this.target = target;
        staging = target.sibling("." + target.path().getName() + ".staging-" + UUID.randomUUID());
    }

    public static Publication begin(Location target) throws IOException {
        return new Publication(target.real());
    }

    /** Where to write. Nothing exists there yet. */
    public Location staging() {
        return staging;
    }

    public void commit() throws IOException {
        Location previous = target.sibling("." + target.path().getName() + ".previous");
        if (target.exists()) {
            previous.delete();
            target.moveTo(previous);
        }
        staging.moveTo(target);
        previous.delete();
    }

    @Override
    public void close() throws IOException {
        staging.delete();
    }
}
