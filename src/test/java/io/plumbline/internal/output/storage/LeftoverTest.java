package io.plumbline.internal.output.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.StateFolder;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeftoverTest {
    /** As in a shared folder, where another user's files can be moved aside but not deleted. */
    private static final class Undeletable extends RawLocalFileSystem {
        @Override
        public boolean delete(Path path, boolean recursive) {
            return false;
        }
    }

    @Test
    void anOldFolderThatCannotBeDeletedStopsNoRun(@TempDir File folder) throws IOException {
        try (Undeletable fs = new Undeletable()) {
            fs.initialize(URI.create("file:///"), new Configuration());
            Location target = new Location(fs, new Path(folder.toURI())).child("state");
            for (String content : List.of("first", "second", "third")) {
                try (Output output = Output.open(target, true, List.of(), StateFolder.KIND)) {
                    output.staging().child("sketches.parquet").write(content.getBytes(UTF_8));
                    output.commit();
                }
                assertThat(target.child("sketches.parquet").read())
                        .asString(UTF_8)
                        .isEqualTo(content);
            }
        }
    }
}
