package io.plumbline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.internal.common.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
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
        return attempts.publishOnce(step, out, this::publish);
    }

    /** Leaves what an attempt leaves that dies before it has noted its first step as done. */
    private void die() throws IOException {
        Files.delete(folder.resolve("notes/0.done"));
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
        assertThat(attempts.publishOnce(0, out, () -> {})).isTrue();
        die();
        assertThat(attempt(0)).as("with no folder").isTrue();
        die();
        replaceByAnotherMachine();
        assertThat(attempt(0)).as("with another's folder").isTrue();
    }

    @Test
    void aFailedStepRunsAgainThoughALaterOnePublishedItsFolder() throws IOException {
        assertThatThrownBy(() -> attempts.publishOnce(0, out, () -> {
                    throw new IOException("The store is down");
                }))
                .hasMessage("The store is down");
        assertThat(List.of(attempt(1), attempt(0))).containsExactly(true, true);
    }

    @Test
    void aStepThatFailedAfterPublishingDoesNot() throws IOException {
        assertThatThrownBy(() -> attempts.publishOnce(0, out, () -> {
                    publish();
                    throw new IOException("Cannot print");
                }))
                .hasMessage("Cannot print");
        assertThat(attempt(0)).isFalse();
    }
}
