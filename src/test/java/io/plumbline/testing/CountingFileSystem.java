package io.plumbline.testing;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.Progressable;

/** The local disk under the scheme {@code counted}. It notes what is opened, created and deleted, and can stall there. */
public final class CountingFileSystem extends QuickDisk {
    /** A request for one file. */
    public record Request(String verb, java.nio.file.Path file) {}

    private static final List<Request> REQUESTS = new CopyOnWriteArrayList<>();
    private static volatile IntConsumer before = count -> {};

    public static String path(java.nio.file.Path folder) {
        Sparks.spark().sparkContext().hadoopConfiguration().set("fs.counted.impl", CountingFileSystem.class.getName());
        return "counted:" + folder;
    }

    /** The requests of an action. Before each, the observer is told how many there have been. */
    public static List<Request> during(Runnable action, IntConsumer observer) {
        REQUESTS.clear();
        before = observer;
        try {
            action.run();
            return List.copyOf(REQUESTS);
        } finally {
            before = count -> {};
        }
    }

    private static synchronized void note(String verb, java.nio.file.Path file) {
        int count = REQUESTS.size();
        REQUESTS.add(new Request(verb, file));
        before.accept(count);
    }

    @Override
    public URI getUri() {
        return URI.create("counted:///");
    }

    @Override
    public String getScheme() {
        return "counted";
    }

    @Override
    public FSDataInputStream open(Path path, int buffer) throws IOException {
        note("open", pathToFile(path).toPath());
        return super.open(path, buffer);
    }

    @Override
    public FSDataOutputStream create(
            Path path, boolean overwrite, int buffer, short replication, long block, Progressable progress)
            throws IOException {
        note("create", pathToFile(path).toPath());
        return super.create(path, overwrite, buffer, replication, block, progress);
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        note("delete", pathToFile(path).toPath());
        return super.delete(path, recursive);
    }
}
