package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.storage.RunFile.Role;
import java.io.IOException;
import java.util.List;

/**
 * Publishes where a folder is renamed in one step: moves the old one aside, and the new one in. Between the two moves,
 * readers take the one that was moved aside.
 */
final class FolderSwap {
    /** An attempt fails when another run gets in between the two moves, so this many need as many rivals. */
    private static final int ATTEMPTS = 100;

    private FolderSwap() {}

    static void publish(RunFile staging, Publication.Check replaceable) throws IOException {
        Location target = staging.target();
        for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
            if (target.exists()) {
                replaceable.run();
                target.tryMoveTo(new RunFile(target, Role.PREVIOUS, staging.run(), attempt).location());
            }
            // Listed first: one that appears after the move may hold this run's own folder.
            List<RunFile> superseded = RunFile.beside(target, Role.PREVIOUS);
            if (staging.location().tryMoveTo(target)) {
                for (RunFile previous : superseded) {
                    discard(previous, staging.as(Role.TRASH).location());
                }
                return;
            }
        }
        throw new IOException("Cannot move the new folder to " + target + ". Check the permissions there.");
    }

    /** Renames it first, so that no half-deleted folder is ever taken for a previous one. */
    private static void discard(RunFile previous, Location trash) throws IOException {
        if (previous.location().tryMoveTo(trash)) {
            Publication.deleteLeftover(trash);
        }
    }
}
