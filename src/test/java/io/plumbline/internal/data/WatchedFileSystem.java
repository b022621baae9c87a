package io.plumbline.internal.data;

import static io.plumbline.testing.Sparks.spark;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.security.AccessControlException;

/** Local files under the scheme {@code watched}. It notes requests, and refuses those outside one folder. */
public final class WatchedFileSystem extends RawLocalFileSystem {
    /** The files that were opened to plan a job, and not to scan them. */
    static final Queue<Path> OPENED_TO_PLAN = new ConcurrentLinkedQueue<>();

    /** The paths that were asked for and are not there. */
    static final Queue<Path> MISSED = new ConcurrentLinkedQueue<>();

    private static volatile String allowed = "/";

    /** Starts afresh, and gives the one folder that may be read. */
    static String watch(java.nio.file.Path folder) {
        spark().sparkContext().hadoopConfiguration().set("fs.watched.impl", WatchedFileSystem.class.getName());
        OPENED_TO_PLAN.clear();
        MISSED.clear();
        allowed = folder.toString();
        return "watched:" + folder;
    }

    @Override
    public URI getUri() {
        return URI.create("watched:///");
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        File file = pathToFile(path);
        if (!file.toPath().startsWith(allowed)) {
            throw new AccessControlException("Permission denied: " + path);
        } else if (!file.exists()) {
            MISSED.add(path);
            throw new FileNotFoundException(path.toString());
        }
        return new FileStatus(file.length(), file.isDirectory(), 1, 1 << 20, file.lastModified(), makeQualified(path));
    }

    @Override
    public boolean exists(Path path) throws IOException {
        try {
            return getFileStatus(path) != null;
        } catch (FileNotFoundException e) {
            return false;
        }
    }

    @Override
    public FSDataInputStream open(Path path, int bufferSize) throws IOException {
        boolean ours = StackWalker.getInstance()
                .walk(frames ->
                        frames.anyMatch(frame -> frame.getClassName().matches(".*\\.data\\.(Footers|Formats)")));
        if (ours) {
            OPENED_TO_PLAN.add(path);
        }
        return super.open(path, bufferSize);
    }
}
