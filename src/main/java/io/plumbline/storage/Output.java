package io.plumbline.storage;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** A folder of results on its way to being published, with the checks that keep it from replacing anything else. */
public final class Output implements Closeable {
    private static final int LOOKS = 10;

    private final Location target;
    private final boolean overwrite;
    private final FolderKind kind;
    private final Publication publication;

    private Output(Location target, boolean overwrite, FolderKind kind) throws IOException {
        this.target = target;
        this.overwrite = overwrite;
        this.kind = kind;
        Publication.recover(target, kind);
        checkReplaceable();
        publication = new Publication(target, kind);
    }

    /**
     * Checks the folder before any work is done.
     *
     * @param inputs files and folders that are being read
     */
    public static Output open(Location target, boolean overwrite, List<Location> inputs, FolderKind kind)
            throws IOException {
        for (Location input : inputs) {
            if (target.holds(input)) {
                throw new InvalidInputException(
                        "The output folder %s holds the input %s, and is never replaced. Choose another out.",
                        target, input);
            }
            if (input.holds(target)) {
                throw new InvalidInputException(
                        "The output folder %s is inside the input %s, where the next run would read it. Choose another out.",
                        target, input);
            }
        }
        Location above = target.parent();
        while (!above.exists() && !above.path().isRoot()) {
            above = above.parent();
        }
        if (above.exists() && !above.isFolder()) {
            throw new InvalidInputException(
                    "Cannot create %s, because %s is a file. Choose another out.", target, above);
        }
        return new Output(target, overwrite, kind);
    }

    public Location target() {
        return target;
    }

    /** Where to write. */
    public Location staging() throws IOException {
        return publication.staging();
    }

    public void commit() throws IOException {
        publication.commit(this::checkReplaceable);
    }

    @Override
    public void close() throws IOException {
        publication.close();
    }

    /** Another run may replace the folder during one look, but hardly during each. */
    private void checkReplaceable() throws IOException {
        for (int look = 1; ; look++) {
            try {
                look();
                return;
            } catch (InvalidInputException | FileNotFoundException | NoSuchFileException e) {
                if (look == LOOKS) {
                    throw e;
                }
            }
        }
    }

    private void look() throws IOException {
        if (!target.exists() || (target.isFolder() && target.allNames().isEmpty())) {
            return;
        }
        Predicate<String> belongs = (target.isFolder() ? kind.contents(target) : Optional.<Predicate<String>>empty())
                .orElseThrow(() -> new InvalidInputException(
                        "%s exists and is not %s, so it is never replaced. Choose another folder.",
                        target, kind.description()));
        if (!overwrite) {
            throw new InvalidInputException(
                    "%s already exists. Pass --overwrite, or set overwrite = true, to replace it.", target);
        }
        List<String> foreign = target.names().stream().filter(belongs.negate()).toList();
        if (!foreign.isEmpty()) {
            throw new InvalidInputException(
                    "%s also holds %s, which replacing it would delete. Move that elsewhere, or choose another out.",
                    target, Names.list(foreign));
        }
    }
}
