package io.plumbline.internal.engine.parquet;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Set;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.jspecify.annotations.Nullable;

/**
 * A file's bytes, read as suits its file system. A local disk gives one page at a time, into a buffer that stays in the
 * processor's cache. Any other gives a column's whole chunk at once, since each request takes long.
 */
final class FileBytes implements Closeable {
    private static final int LARGEST_REQUEST = 64 << 20;

    /** Where Hive's jars are, as in Spark's distributions, its subclass serves local files. It reads them alike. */
    private static final Set<String> LOCAL =
            Set.of(LocalFileSystem.class.getName(), "org.apache.hadoop.hive.ql.io.ProxyLocalFileSystem");

    private final FileSystem system;
    private final Path path;
    private final long length;
    private final @Nullable Window shared;
    private FSDataInputStream in;

    /** Whether reads pass by Hadoop's checksums for a local file, which cost more than all the decoding. */
    private boolean raw;

    private boolean checksumsSought;

    FileBytes(FileSystem system, Path path, long length) throws IOException {
        this.system = system;
        this.path = path;
        this.length = length;
        raw = LOCAL.contains(system.getClass().getName());
        shared = raw ? new Window(0) : null;
        in = (raw ? unchecked(system) : system).open(path);
    }

    private static FileSystem unchecked(FileSystem local) throws IOException {
        FileSystem raw = new RawLocalFileSystem();
        raw.initialize(local.getUri(), local.getConf());
        return raw;
    }

    /** A way to read the chunks of one column. */
    Window window() {
        return shared != null ? shared : new Window(LARGEST_REQUEST);
    }

    /**
     * From now on, uses any checksums that Hadoop has for this file.
     *
     * @return whether it has some that were passed by so far
     */
    boolean startChecking() throws IOException {
        if (!raw || checksumsSought) {
            return false;
        }
        checksumsSought = true;
        if (system.exists(((LocalFileSystem) system).getChecksumFile(path))) {
            in.close();
            in = system.open(path);
            raw = false;
            requireNonNull(shared).filled = 0;
        }
        return !raw;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    final class Window {
        private final int readAhead;
        private byte[] bytes = {};
        private long start;
        private int filled;

        private Window(int readAhead) {
            this.readAhead = readAhead;
        }

        /** Some bytes of a chunk that ends at a given place. They are valid until the next read from this file. */
        ByteBuffer read(long position, int count, long chunkEnd) {
            Damage.unless(position >= 0 && count >= 0 && count <= length - position, "a page lies outside the file");
            if (position < start || position + count > start + filled) {
                int ahead = (int) Math.min(readAhead, Math.max(0, Math.min(chunkEnd, length) - position));
                fill(position, Math.max(count, ahead));
            }
            return ByteBuffer.wrap(bytes, (int) (position - start), count).slice();
        }

        private void fill(long position, int count) {
            if (bytes.length < count) {
                bytes = new byte[count];
            }
            try {
                if (raw) {
                    in.readFully(position, bytes, 0, count);
                } else {
                    in.seek(position);
                    in.readFully(bytes, 0, count);
                }
            } catch (EOFException e) {
                throw new Damage("it is shorter than when it was opened");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            start = position;
            filled = count;
        }
    }
}
