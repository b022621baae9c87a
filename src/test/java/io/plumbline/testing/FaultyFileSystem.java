package io.plumbline.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.Progressable;

/**
 * The local disk under the scheme {@code faulty}. It dies at a chosen change, and then refuses every other, as a killed
 * process makes none. It renames and deletes one file at a time, as an object store does.
 */
public final class FaultyFileSystem extends QuickDisk {
    private static final AtomicInteger CHANGES_LEFT = new AtomicInteger(Integer.MAX_VALUE);
    private static volatile Runnable observer = () -> {};

    public static Configuration install(Configuration hadoop) {
        hadoop.set("fs.faulty.impl", FaultyFileSystem.class.getName());
        return hadoop;
    }

    /** Runs an action, and says whether it was cut short. */
    public static boolean diesAt(int change, Runnable action) {
        CHANGES_LEFT.set(change);
        try {
            action.run();
            return false;
        } catch (UncheckedIOException e) {
            assertThat(CHANGES_LEFT.get())
                    .as("a failure that was not injected: %s", e)
                    .isNegative();
            return true;
        } finally {
            CHANGES_LEFT.set(Integer.MAX_VALUE);
        }
    }

    /** Runs an action that stalls before each change, for as long as the observer takes. That may change nothing. */
    public static void observing(Runnable action, Runnable reader) {
        observer = new Runnable() {
            @Override
            public void run() {
                observer = () -> fail("A reader changed something");
                reader.run();
                observer = this;
            }
        };
        try {
            action.run();
        } finally {
            observer = () -> {};
        }
    }

    private static void change() throws IOException {
        observer.run();
        if (CHANGES_LEFT.decrementAndGet() < 0) {
            throw new IOException("killed");
        }
    }

    @Override
    public URI getUri() {
        return URI.create("faulty:///");
    }

    @Override
    public String getScheme() {
        return "faulty";
    }

    /** Dies before the file exists, or leaves it empty. */
    @Override
    public FSDataOutputStream create(
            Path path, boolean overwrite, int buffer, short replication, long block, Progressable progress)
            throws IOException {
        change();
        super.create(path, overwrite, buffer, replication, block, progress).close();
        change();
        return super.create(path, true, buffer, replication, block, progress);
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        for (java.nio.file.Path file : files(from)) {
            java.nio.file.Path copy =
                    pathToFile(to).toPath().resolve(pathToFile(from).toPath().relativize(file));
            change();
            Files.createDirectories(copy.getParent());
            Files.copy(file, copy);
            change();
            Files.delete(file);
        }
        super.delete(from, true);
        return true;
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        if (!exists(path)) {
            return false;
        }
        for (java.nio.file.Path file : files(path)) {
            change();
            Files.delete(file);
        }
        super.delete(path, true);
        return true;
    }

    private List<java.nio.file.Path> files(Path path) throws IOException {
        try (Stream<java.nio.file.Path> all = Files.walk(pathToFile(path).toPath())) {
            return all.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
