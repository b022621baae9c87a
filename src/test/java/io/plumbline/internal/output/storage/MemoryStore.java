package io.plumbline.internal.output.storage;

import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/**
 * An object store, as S3 behaves: keys and no folders, whole puts, a rename that copies each key and then deletes them,
 * and deletes in pages. Each request waits for its turn.
 */
final class MemoryStore extends FileSystem {
    private static final int PAGE = 2;

    private final NavigableMap<String, byte[]> objects = new TreeMap<>();
    private final Turns turns;

    MemoryStore(Turns turns) {
        this.turns = turns;
        setConf(new Configuration(false));
    }

    @Override
    public URI getUri() {
        return URI.create("memory://bucket/");
    }

    @Override
    @SuppressWarnings("InputStreamSlowMultibyteRead") // The files are tiny.
    public FSDataInputStream open(Path path, int buffer) throws IOException {
        turns.beforeRead();
        byte[] bytes = get(key(path));
        return new FSDataInputStream(new FSInputStream() {
            private int position;

            @Override
            public int read() {
                return position < bytes.length ? bytes[position++] & 0xFF : -1;
            }

            @Override
            public void seek(long to) {
                position = (int) to;
            }

            @Override
            public long getPos() {
                return position;
            }

            @Override
            public boolean seekToNewSource(long to) {
                return false;
            }
        });
    }

    @Override
    public FSDataOutputStream create(
            Path path,
            FsPermission permission,
            boolean overwrite,
            int buffer,
            short copies,
            long block,
            Progressable progress) {
        return new FSDataOutputStream(
                new ByteArrayOutputStream() {
                    @Override
                    public void close() throws IOException {
                        turns.beforeChange();
                        objects.put(key(path), toByteArray());
                    }
                },
                null);
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
        List<String> keys = keys(from);
        for (String key : keys) {
            turns.beforeChange();
            objects.put(key(to) + key.substring(key(from).length()), get(key));
        }
        delete(keys);
        return !keys.isEmpty();
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
        List<String> keys = keys(path);
        if (!recursive && keys.stream().anyMatch(key -> !key.equals(key(path)))) {
            throw new IOException(path + " is not empty");
        }
        delete(keys);
        return !keys.isEmpty();
    }

    private void delete(List<String> keys) throws IOException {
        for (int from = 0; from < keys.size(); from += PAGE) {
            turns.beforeChange();
            keys.subList(from, Math.min(keys.size(), from + PAGE)).forEach(objects::remove);
        }
    }

    @Override
    public FileStatus[] listStatus(Path path) throws IOException {
        Map<String, FileStatus> children = new TreeMap<>();
        for (String key : keys(path)) {
            int end = key.indexOf('/', key(path).length() + 1);
            String child = end < 0 ? key : key.substring(0, end);
            children.put(child, status(child));
        }
        if (children.isEmpty()) {
            throw new FileNotFoundException(path.toString());
        }
        return children.values().toArray(FileStatus[]::new);
    }

    @Override
    public FileStatus getFileStatus(Path path) throws IOException {
        if (keys(path).isEmpty()) {
            throw new FileNotFoundException(path.toString());
        }
        return status(key(path));
    }

    private FileStatus status(String key) {
        byte[] bytes = objects.get(key);
        return new FileStatus(
                bytes == null ? 0 : bytes.length, bytes == null, 1, 1, 0, new Path("memory", "bucket", key + "/"));
    }

    /** The key itself, or those below it. */
    private List<String> keys(Path path) throws IOException {
        turns.beforeRead();
        String key = key(path);
        return objects.containsKey(key)
                ? List.of(key)
                : new ArrayList<>(objects.subMap(key + "/", key + "0").keySet());
    }

    private byte[] get(String key) throws FileNotFoundException {
        if (!objects.containsKey(key)) {
            throw new FileNotFoundException(key);
        }
        return objects.get(key);
    }

    private static String key(Path path) {
        return path.isRoot() ? "" : path.toUri().getPath();
    }

    @Override
    public boolean mkdirs(Path path, FsPermission permission) {
        return true;
    }

    @Override
    public FSDataOutputStream append(Path path, int buffer, Progressable progress) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void setWorkingDirectory(Path path) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Path getWorkingDirectory() {
        return new Path(getUri());
    }
}
