package io.plumbline.testing;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** The tests' resources under the scheme {@code fixture}, with the same paths and times in every checkout. */
public final class FixtureFileSystem extends RawLocalFileSystem {
    @Override
    public URI getUri() {
        return URI.create("fixture:///");
    }

    @Override
    public File pathToFile(Path path) {
        return new File("src/test/resources" + path.toUri().getPath());
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
        return pathToFile(path).isFile() ? new FileStatus[] {getFileStatus(path)} : super.listStatus(path);
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        File file = pathToFile(path);
        if (!file.exists()) {
            throw new FileNotFoundException(path.toString());
        }
        return new FileStatus(file.length(), file.isDirectory(), 1, 1 << 20, 0, makeQualified(path));
    }
}
