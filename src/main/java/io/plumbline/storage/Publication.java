package io.plumbline.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.NoSuchFileException;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Replaces a folder whole, with no lock that a killed run could leave behind.
 *
 * <p>A run writes to a hidden folder beside the target. To commit, it moves the old folder aside, leaves a note that it
 * is going on, and moves its own into place. If it dies on the way, {@link #recover} undoes the first move or completes
 * the second, file by file if need be, so that this also holds where a rename is a copy.
 */
public final class Publication implements Closeable {
    private static final String STAGING = "staging";
    private static final String PREVIOUS = "previous";
    private static final String COMMITTING = "committing";

    /** Written first. If it is lost, another run took this one for dead and cleared its files away. */
    public static final String OWNER = ".staged-by";

    private static final int ATTEMPTS = 20;
    private static final int PATIENCE_MILLIS = 10_000;
    private static final int POLL_MILLIS = 50;

    /** The last look before each attempt to move. */
    interface Check {
        void run() throws IOException;
    }

    private final Location target;
    private final FolderKind kind;
    private final RunId id = RunId.open();
    private boolean staged;

    Publication(Location target, FolderKind kind) throws IOException {
        this.target = target.real();
        this.kind = kind;
    }

    /** Where to write. Nothing is created until this is called. */
    Location staging() throws IOException {
        Location staging = beside(target, STAGING, id);
        if (!staged) {
            staged = true;
            staging.child(OWNER).write(id.toString().getBytes(UTF_8));
        }
        return staging;
    }

    void commit(Check replaceable) throws IOException {
        Location staging = staging();
        Location previous = beside(target, PREVIOUS, id);
        Location note = beside(target, COMMITTING, id);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (!isMine(staging)) {
                throw new IOException("Another run took over " + target + ". Run this one again.");
            }
            recover(target, kind);
            replaceable.run();
            if (!target.exists() || target.tryMoveTo(previous)) {
                note.write(new byte[0]);
                if (staging.tryMoveTo(target) || isMine(target)) {
                    return;
                }
                // Another run got in between. Its folder is now the one to replace.
                if (!target.exists()) {
                    break;
                }
                previous.delete();
                note.delete();
            }
        }
        throw new IOException("Cannot move the new folder to " + target);
    }

    /** Leaves the target whole, and none of this run's other files. */
    @Override
    public void close() throws IOException {
        id.close();
        if (staged) {
            recover(target, kind);
        }
    }

    private boolean isMine(Location folder) throws IOException {
        return owner(folder).equals(id.toString());
    }

    /** Names the run that wrote a folder; empty if none is known. */
    public static String owner(Location folder) throws IOException {
        try {
            return new String(folder.child(OWNER).read(), UTF_8);
        } catch (FileNotFoundException | NoSuchFileException e) {
            return "";
        }
    }

    /** Finishes what killed runs left half done to a folder, and clears their files away. */
    public static void recover(Location folder, FolderKind kind) throws IOException {
        Location target = folder.real();
        for (RunId run : runs(target)) {
            // Asked first: a run that ends while the folder is being looked at may have been in the middle of its
            // moves.
            boolean gone = run.isGone();
            // A living run needs only a moment for its moves. One that takes longer died on another machine.
            boolean interrupted = isInterrupted(target, kind, run);
            for (int waited = 0; interrupted && waited < PATIENCE_MILLIS && !gone; waited += POLL_MILLIS) {
                pause();
                gone = run.isGone();
                interrupted = isInterrupted(target, kind, run);
            }
            if (interrupted) {
                boolean forward = beside(target, COMMITTING, run).exists();
                beside(target, forward ? STAGING : PREVIOUS, run).mergeInto(target);
                if (!target.exists()) {
                    beside(target, PREVIOUS, run).mergeInto(target);
                }
            }
            if (interrupted || gone) {
                // In this order, what is left at any point is never taken for something to restore.
                for (Location leftover : List.of(
                        beside(target, PREVIOUS, run),
                        beside(target, COMMITTING, run),
                        beside(target, STAGING, run).child(OWNER),
                        beside(target, STAGING, run))) {
                    leftover.delete();
                }
            }
        }
    }

    private static boolean isInterrupted(Location target, FolderKind kind, RunId run) throws IOException {
        return isCommitting(target, run) && !(target.exists() && kind.isWhole(target)) && isCommitting(target, run);
    }

    private static boolean isCommitting(Location target, RunId run) throws IOException {
        return beside(target, PREVIOUS, run).exists()
                || beside(target, COMMITTING, run).exists();
    }

    private static List<RunId> runs(Location target) throws IOException {
        if (!target.parent().exists()) {
            return List.of();
        }
        Pattern own = Pattern.compile(Pattern.quote("." + target.path().getName() + ".") + "(?:" + STAGING + "|"
                + PREVIOUS + "|" + COMMITTING + ")-(.*)");
        return target.parent().allNames().stream()
                .map(own::matcher)
                .filter(Matcher::matches)
                .flatMap(name -> RunId.parse(name.group(1)).stream())
                .distinct()
                .sorted(Comparator.comparingLong(RunId::startedMillis).reversed())
                .toList();
    }

    private static Location beside(Location target, String role, RunId run) {
        return target.sibling("." + target.path().getName() + "." + role + "-" + run);
    }

    private static void pause() throws IOException {
        try {
            Thread.sleep(POLL_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("Interrupted while another run was publishing");
        }
    }
}
