package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.storage.RunFile.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Publishes where a rename is a slow copy, as on an object store: file by file, while readers take the staging folder.
 *
 * <p>A run commits by creating one empty file. It then makes the target equal to the newest committed {@link Edition},
 * whoever staged that, so runs that overlap write the same bytes. It stops only after a whole look that found nothing
 * to change. The last run to stop has therefore seen every write, however late, and only that run deletes the newest
 * edition.
 */
record FolderCopy(RunFile staging, FolderKind kind) {
    /** Tells other programs that a folder is complete, so it goes first and comes last. */
    private static final String SUCCESS = "_SUCCESS";

    /** Another run's late writes cost a round each, but hardly so many for one edition. */
    private static final int ROUNDS = 20;

    void publish(Predicate<String> uniquelyNamed) throws IOException {
        Edition.seal(staging.location(), uniquelyNamed);
        Location writing = staging.as(Role.WRITING).location();
        writing.write(new byte[0]);
        long sequence = commits().stream().mapToLong(RunFile::sequence).max().orElse(0) + 1;
        new RunFile(target(), Role.COMMITTED, staging.run(), sequence)
                .location()
                .write(new byte[0]);
        settle(writing);
    }

    /** Puts in place what other runs have committed, and commits nothing. */
    void finish() throws IOException {
        Location writing = staging.as(Role.WRITING).location();
        writing.write(new byte[0]);
        if (commits().isEmpty()) {
            writing.delete();
        } else {
            settle(writing);
        }
    }

    private void settle(Location writing) throws IOException {
        // Asked first: a run that dies later may have changed the target since this one looked.
        Set<RunId> dead = RunFile.deadRuns(target());
        converge();
        for (RunId run : dead) {
            new RunFile(target(), Role.WRITING, run).location().delete();
        }
        writing.delete();
        retire();
    }

    private void converge() throws IOException {
        RunFile last = staging;
        IOException failure = new IOException("Cannot publish to " + target() + ", because its files keep changing.");
        for (int round = 0; round < ROUNDS; round++) {
            try {
                // Listed first: a file that is there belongs to no edition newer than the one found next.
                Set<String> present = target().files().keySet();
                RunFile newest = newest();
                round = newest.equals(last) ? round : 0;
                last = newest;
                if (!update(newest, present)) {
                    return;
                }
            } catch (IOException e) {
                // Stores have many ways to say that another run has just replaced or deleted a file.
                failure = e;
            }
        }
        throw failure;
    }

    /** Changes the target towards an edition, and says whether anything differed. */
    private boolean update(RunFile commit, Set<String> present) throws IOException {
        Edition edition = Edition.read(commit.as(Role.STAGING).location());
        List<String> lacking = new ArrayList<>();
        for (String name : edition.checksums().keySet()) {
            if (!present.contains(name) || !edition.matches(name, target().child(name))) {
                lacking.add(name);
            }
        }
        List<String> stale = present.stream()
                .filter(name -> !edition.has(name) && (name.startsWith(".") || kind.mayHold(name.split("/", 2)[0])))
                .toList();
        if (lacking.isEmpty() && stale.isEmpty()) {
            return removeEmptyFolders(edition);
        }

        for (String name : present) {
            if (isSuccess(name)) {
                target().child(name).delete();
            }
        }
        // The manifest is among these, and is replaced before any file that it lists is deleted.
        for (String name : lacking) {
            if (!edition.isUnique(name) && !isSuccess(name)) {
                if (!newest().equals(commit)) {
                    return true;
                }
                copy(edition, name);
            }
        }
        for (String name : stale) {
            target().child(name).delete();
        }
        for (String name : lacking) {
            if (edition.isUnique(name)) {
                move(edition, name);
            }
        }
        for (String name : edition.checksums().keySet()) {
            if (isSuccess(name)) {
                copy(edition, name);
            }
        }
        return true;
    }

    private void copy(Edition edition, String name) throws IOException {
        try (CheckedFile file = CheckedFile.read(
                edition.folder().child(name), name, edition.checksums().getOrDefault(name, ""))) {
            file.copyTo(target().child(name));
        }
    }

    /** The store does this itself, where a copy would pass through the driver. */
    private void move(Edition edition, String name) throws IOException {
        Location to = target().child(name);
        to.fs().mkdirs(to.parent().path());
        if (!edition.folder().child(name).tryMoveTo(to) && !to.exists()) {
            throw new IOException("Cannot move " + edition.folder().child(name) + " to " + to);
        }
    }

    /** Those of the tables that the old folder had, and the new one has not. */
    private boolean removeEmptyFolders(Edition edition) throws IOException {
        Set<String> needed = edition.checksums().keySet().stream()
                .map(name -> name.split("/", 2)[0])
                .collect(Collectors.toSet());
        boolean removed = false;
        for (String name : target().names()) {
            Location folder = target().child(name);
            if (!needed.contains(name)
                    && kind.mayHold(name)
                    && folder.isFolder()
                    && folder.allNames().isEmpty()) {
                removed |= folder.fs().delete(folder.path(), false);
            }
        }
        return removed;
    }

    /** Deletes the editions that no run and no reader can need any more, the oldest first. */
    private void retire() throws IOException {
        // In this order, because a run says that it is writing before it commits.
        List<RunFile> commits = commits();
        Set<RunId> writers = RunFile.beside(target(), Role.WRITING).stream()
                .map(RunFile::run)
                .collect(Collectors.toSet());
        for (int i = commits.size() - 1; i >= (writers.isEmpty() ? 0 : 1); i--) {
            if (!writers.contains(commits.get(i).run())) {
                commits.get(i).location().delete();
                commits.get(i).as(Role.STAGING).location().delete();
            }
        }
    }

    private RunFile newest() throws IOException {
        return commits().stream()
                .findFirst()
                .orElseThrow(() -> new IOException(
                        "The files staged for " + target() + " were deleted meanwhile. Run this job again."));
    }

    private List<RunFile> commits() throws IOException {
        return RunFile.beside(target(), Role.COMMITTED);
    }

    private Location target() {
        return staging.target();
    }

    private static boolean isSuccess(String name) {
        return name.equals(SUCCESS) || name.endsWith("/" + SUCCESS);
    }
}
