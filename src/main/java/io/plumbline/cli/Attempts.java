package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.storage.Authorship;
import java.io.IOException;

/**
 * What the attempts at one application have published, so that a later attempt publishes none of it again.
 *
 * @param notes a folder that all attempts share, and no other application
 */
record Attempts(Location notes) {
    /**
     * Runs a step, unless an earlier attempt has published its folder.
     *
     * @param step its place among those of the command
     * @return whether it ran
     */
    boolean publishOnce(int step, Location out, Console.Action publish) throws IOException {
        Location begun = notes.child(step + ".begun");
        Location done = notes.child(step + ".done");
        if (done.exists()) {
            return false;
        }
        // An attempt may die between publishing and noting that it has. The folder itself then tells.
        boolean needed = !(begun.exists() && Authorship.publishedSince(new String(begun.read(), UTF_8), out));
        if (needed) {
            String mark = Authorship.mark();
            begun.write(mark.getBytes(UTF_8));
            try {
                publish.run();
            } catch (IOException | RuntimeException | Error e) {
                try {
                    // Without its mark, a later step that publishes the same folder cannot pass for this one.
                    if (!Authorship.publishedSince(mark, out)) {
                        begun.delete();
                    }
                } catch (IOException also) {
                    e.addSuppressed(also);
                }
                throw e;
            }
        }
        done.write(new byte[0]);
        return needed;
    }
}
