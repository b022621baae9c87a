package io.plumbline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.plumbline.internal.common.Location;
import io.plumbline.testing.QuickDisk;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AttemptsTest {
    @TempDir
    Path folder;

    private Attempts attempts;
    private Location out;

    @BeforeEach
    void locate() {
        Location root = Location.of(new Configuration(false), folder.toString());
        attempts = new Attempts(root.child("notes"));
        out = root.child("out");
    }

    private void publish() throws IOException {
        PredictionsFolder.write(staging -> {}, out, true, List.of());
    }

    private boolean attempt(int step) throws IOException {
        return attempt(step, this::publish);
    }

    private boolean attempt(int step, Console.Action action) throws IOException {
        return attempts.publishOnce(step, out, PredictionsFolder::reopen, action);
    }

    /** Leaves what an attempt leaves that dies before it has noted its first step as done. */
    private void die() throws IOException {
        Location notes = attempts.notes();
        Files.delete(folder.resolve("notes/" + notes.names().get(0) + "/0.done"));
    }

    private void replaceByAnotherMachine() throws IOException {
        Files.writeString(folder.resolve("out/.staged-by"), "0-1-" + System.currentTimeMillis() + "-0");
    }

    @Test
    void eachStepRunsOnceWhoeverPublishesLater() throws IOException {
        assertThat(List.of(attempt(0), attempt(0), attempt(1))).containsExactly(true, false, true);
        replaceByAnotherMachine();
        assertThat(List.of(attempt(0), attempt(1))).containsExactly(false, false);
    }

    @Test
    void theFolderTellsWhatADeadAttemptCouldNotNote() throws IOException {
        assertThat(attempt(0)).isTrue();
        die();
        assertThat(attempt(0)).isFalse();
    }

    @Test
    void aStepThatDiedBeforePublishingRunsAgain() throws IOException {
        assertThat(attempt(0, () -> {})).isTrue();
        die();
        assertThat(attempt(0)).as("with no folder").isTrue();
        die();
        replaceByAnotherMachine();
        assertThat(attempt(0)).as("with another's folder").isTrue();
    }

    @Test
    void aFailedStepRunsAgainThoughALaterOnePublishedItsFolder() throws IOException {
        assertThatThrownBy(() -> attempt(0, () -> {
                    throw new IOException("The store is down");
                }))
                .hasMessage("The store is down");
        assertThat(List.of(attempt(1), attempt(0))).containsExactly(true, true);
        assertThat(attempt(1)).as("the later step, whose folder is gone").isTrue();
        assertThat(List.of(attempt(0), attempt(1))).containsExactly(false, false);
    }

    @Test
    void aStepRunsAgainIfItNowNamesAnotherFolder() throws IOException {
        assertThat(attempt(0)).isTrue();
        out = out.sibling("other");
        assertThat(attempt(0)).isTrue();
    }

    /** A disk that is taken for an object store, and that goes down at some write. */
    private static final class Store extends QuickDisk {
        private int writesLeft = Integer.MAX_VALUE;

        @Override
        public URI getUri() {
            return URI.create("store:///");
        }

        @Override
        public FileStatus getFileStatus(org.apache.hadoop.fs.Path path) throws IOException {
            File file = pathToFile(path);
            if (!file.exists()) {
                throw new FileNotFoundException(path.toString());
            }
            return new FileStatus(file.length(), file.isDirectory(), 1, 1 << 20, 0, makeQualified(path));
        }

        @Override
        public FSDataOutputStream create(org.apache.hadoop.fs.Path path, boolean overwrite) throws IOException {
            spend();
            return super.create(path, overwrite);
        }

        @Override
        public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) throws IOException {
            spend();
            return super.rename(from, to);
        }

        @Override
        public boolean delete(org.apache.hadoop.fs.Path path, boolean recursive) throws IOException {
            spend();
            return super.delete(path, recursive);
        }

        private void spend() throws IOException {
            if (--writesLeft < 0) {
                throw new IOException("The store is down");
            }
        }
    }

    @Test
    void onAnObjectStoreWhatWasCommittedIsFinishedAndNotPublishedAgain() throws IOException {
        try (Store store = new Store()) {
            store.initialize(store.getUri(), new Configuration(false));
            StringBuilder outcomes = new StringBuilder();
            for (int writes = 0; ; writes++) {
                out = new Location(store, new org.apache.hadoop.fs.Path("store:" + folder + "/" + writes + "/out"));
                store.writesLeft = writes;
                if (catchThrowable(() -> attempt(0, () -> predict("first"))) == null) {
                    break;
                }
                store.writesLeft = Integer.MAX_VALUE;
                String part = attempt(0, () -> predict("second")) ? "second" : "first";
                assertThat(out.names()).containsExactly("_plumbline_predictions", "part-" + part);
                outcomes.append(part).append(' ');
            }
            assertThat(outcomes.toString()).matches("(second ){4,}(first ){4,}");
        }
    }

    private void predict(String part) throws IOException {
        PredictionsFolder.write(staging -> staging.child("part-" + part).write(new byte[1]), out, false, List.of());
    }

    @Test
    void aStepThatFailedAfterPublishingDoesNot() throws IOException {
        assertThatThrownBy(() -> attempt(0, () -> {
                    publish();
                    throw new IOException("Cannot print");
                }))
                .hasMessage("Cannot print");
        assertThat(attempt(0)).isFalse();
    }
}
