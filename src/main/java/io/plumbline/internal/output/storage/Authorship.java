package io.plumbline.internal.output.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;

/** Tells another process, on any machine, whether this one got as far as publishing a folder. */
public final class Authorship {
    private Authorship() {}

    /** Names this process and this moment. */
    public static String mark() {
        RunId now = RunId.open();
        now.close();
        return now.toString();
    }

    /** Whether the process that made a mark published the whole folder, in a run that it began after that. */
    public static boolean publishedSince(String mark, Location folder) throws IOException {
        Optional<RunId> owner;
        try {
            owner = RunId.parse(new String(folder.child(Publication.OWNER).read(), UTF_8));
        } catch (FileNotFoundException | NoSuchFileException e) {
            return false;
        }
        return RunId.parse(mark)
                        .flatMap(since -> owner.filter(run -> follows(run, since)))
                        .isPresent()
                && (folder.renamesAtomically() || FolderView.standIns(folder).isEmpty());
    }

    private static boolean follows(RunId run, RunId since) {
        return run.host().equals(since.host())
                && run.pid() == since.pid()
                && run.startedMillis() >= since.startedMillis();
    }
}
