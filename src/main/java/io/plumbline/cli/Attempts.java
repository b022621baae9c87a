package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.storage.Authorship;
import io.plumbline.internal.output.storage.Output;
import java.io.IOException;
import java.util.UUID;

/**
 * What the attempts at one application have published, so that a later attempt publishes none of it again.
 *
 * @param notes a folder that all attempts share, and no other application
 */
record Attempts(Location notes) {
    /** Opens a folder of the kind that a step publishes, as if to replace it. */
    interface Opener {
        Output open(Location folder) throws IOException;
    }

    /**
     * Runs a step, unless an earlier attempt has published its folder.
     *
     * @param step its place among those of the command
     * @return whether it ran
     */
    boolean publishOnce(int step, Location out, Opener opener, Console.Action publish) throws IOException {
        // By folder, since a job file may name another one by the next attempt.
        Location steps = notes.child(
                UUID.nameUUIDFromBytes(out.path().toString().getBytes(UTF_8)).toString());
        Location begun = steps.child(step + ".begun");
        Location done = steps.child(step + ".done");
        if (done.exists()) {
            return false;
        }
        // An attempt may die between publishing and noting that it has. The folder itself then tells.
        boolean needed = !(begun.exists() && Authorship.publishedSince(new String(begun.read(), UTF_8), out));
        if (needed) {
            run(step, steps, out, publish);
        } else if (Authorship.isUnfinished(out)) {
            try (Output output = opener.open(out)) {
                output.finish();
            }
        }
        done.write(new byte[0]);
        return needed;
    }

    private static void run(int step, Location steps, Location out, Console.Action publish) throws IOException {
        Location begun = steps.child(step + ".begun");
        String mark = Authorship.mark();
        begun.write(mark.getBytes(UTF_8));
        try {
            publish.run();
        } catch (IOException | RuntimeException | Error e) {
            try {
                if (Authorship.publishedSince(mark, out)) {
                    forgetAfter(step, steps);
                } else {
                    // Without its mark, a later step that publishes the same folder cannot pass for this one.
                    begun.delete();
                }
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw e;
        }
        forgetAfter(step, steps);
    }

    /** The last step to name a folder must be the last to publish it, so those that this one has replaced run again. */
    private static void forgetAfter(int step, Location steps) throws IOException {
        for (String note : steps.names()) {
            if (Integer.parseInt(note.substring(0, note.indexOf('.'))) > step) {
                steps.child(note).delete();
            }
        }
    }
}
