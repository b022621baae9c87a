package io.plumbline.internal.common;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.error.InvalidInputException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** An absolute path with its file system. */
public record Location(FileSystem fs, Path path) {
    private static final Pattern HAS_SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*:[/\\\\].*", Pattern.DOTALL);
    private static final int MOST_LINKS = 40;

    public static Location of(Configuration hadoop, String text) {
        S3Failures.refuseKeysIn(text);
        try {
            Path given = hasScheme(text) ? new Path(text) : plain(text);
            // Listings know the top of s3a://bucket only with its slash.
            Path path = hasScheme(text) && given.toUri().getPath().isEmpty() ? new Path(given, "/") : given;
            FileSystem fs = LocalDisk.serves(path, hadoop) ? new LocalDisk(hadoop) : path.getFileSystem(hadoop);
            if (fs instanceof DistributedFileSystem && path.toUri().getPath().contains(":")) {
                throw new IllegalArgumentException("HDFS allows no colon in a name. Write it another way.");
            }
            // The checksummed local file system litters folders with .crc files.
            return new Location(fs instanceof LocalFileSystem local ? local.getRaw() : fs, fs.makeQualified(path));
        } catch (IOException | IllegalArgumentException e) {
            throw S3Failures.explain(e)
                    .orElseGet(() ->
                            new InvalidInputException("Cannot use the path '%s': %s", text, e.getMessage()).because(e));
        } catch (NoClassDefFoundError e) {
            throw S3Failures.explain(e).orElseThrow(() -> e);
        }
    }

    public static boolean hasScheme(String text) {
        return HAS_SCHEME.matcher(text).matches();
    }

    public Location child(String name) {
        return new Location(fs, new Path(path, plain(name)));
    }

    /** Hadoop would take all before a first colon for a scheme, as in 2024-01-31T03:15:00. */
    private static Path plain(String text) {
        return text.startsWith("/") ? new Path(text) : new Path(null, null, text);
    }

    public Location parent() {
        return path.isRoot() ? this : new Location(fs, path.getParent());
    }

    public Location sibling(String name) {
        return parent().child(name);
    }

    public boolean isFolder() throws IOException {
        return fs.getFileStatus(path).isDirectory();
    }

    public boolean exists() throws IOException {
        return fs.exists(path);
    }

    /** The names in this folder, but for hidden ones. */
    public List<String> names() throws IOException {
        return allNames().stream().filter(name -> !name.startsWith(".")).toList();
    }

    /** Empty if there is no such folder. */
    public List<String> allNames() throws IOException {
        // Hadoop's local listing fails if another process deletes a file meanwhile.
        String[] local = isLocal() ? new File(path.toUri().getPath()).list() : null;
        return (local != null
                        ? Arrays.stream(local)
                        : list().stream().map(status -> status.getPath().getName()))
                .sorted()
                .toList();
    }

    /** The files at any depth, by their paths from here; none if there is no such folder. */
    public SortedMap<String, FileStatus> files() throws IOException {
        SortedMap<String, FileStatus> files = new TreeMap<>();
        if (listsFlat()) {
            try {
                String prefix = path.isRoot() ? "/" : path.toUri().getPath() + "/";
                for (RemoteIterator<LocatedFileStatus> all = fs.listFiles(path, true); all.hasNext(); ) {
                    FileStatus file = all.next();
                    String full = file.getPath().toUri().getPath();
                    files.put(
                            full.startsWith(prefix)
                                    ? full.substring(prefix.length())
                                    : file.getPath().getName(),
                            file);
                }
            } catch (FileNotFoundException e) {
                files.clear();
            }
            return files;
        }
        for (FileStatus status : list()) {
            String name = status.getPath().getName();
            if (status.isDirectory()) {
                child(name).files().forEach((below, file) -> files.put(name + "/" + below, file));
            } else {
                files.put(name, status);
            }
        }
        return files;
    }

    private List<FileStatus> list() throws IOException {
        try {
            return List.of(fs.listStatus(path));
        } catch (FileNotFoundException e) {
            return List.of();
        }
    }

    public byte[] read() throws IOException {
        try (InputStream in = fs.open(path)) {
            return in.readAllBytes();
        }
    }

    public void write(byte[] bytes) throws IOException {
        try (OutputStream out = fs.create(path, true)) {
            out.write(bytes);
        }
    }

    public void delete() throws IOException {
        if (!fs.delete(path, true) && exists()) {
            throw new IOException("Cannot delete " + this);
        }
    }

    public void moveTo(Location target) throws IOException {
        if (!tryMoveTo(target)) {
            throw new IOException("Cannot move " + this + " to " + target);
        }
    }

    /** Renames this; or returns false, if it is gone or the target exists. */
    @CanIgnoreReturnValue
    public boolean tryMoveTo(Location target) throws IOException {
        if (target.exists()) {
            return false;
        }
        if (isLocal()) {
            // Hadoop falls back on copying if this fails.
            return new File(path.toUri().getPath())
                    .renameTo(new File(target.path.toUri().getPath()));
        }
        if (fs instanceof DistributedFileSystem hdfs) {
            // The usual rename would move this into a target that appeared at the last moment.
            try {
                hdfs.rename(path, target.path, Options.Rename.NONE);
                return true;
            } catch (FileAlreadyExistsException | FileNotFoundException e) {
                return false;
            }
        }
        return exists() && fs.rename(path, target.path);
    }

    /** Whether a folder is known to be renamed in one step. On an object store, that copies each file. */
    public boolean renamesAtomically() {
        return isLocal() || fs instanceof DistributedFileSystem;
    }

    /** Whether one request lists files at any depth, so that a walk through folders would waste many. */
    public boolean listsFlat() {
        return "s3a".equals(path.toUri().getScheme());
    }

    /** The same place with symbolic links resolved, where the file system is local. */
    public Location real() throws IOException {
        if (!isLocal()) {
            return this;
        }
        File file = new File(path.toUri().getPath()).getCanonicalFile();
        // Java stops at a link to nothing, as one to a folder that a run has moved aside is.
        for (int i = 0; i < MOST_LINKS && Files.isSymbolicLink(file.toPath()); i++) {
            file = file.toPath()
                    .resolveSibling(Files.readSymbolicLink(file.toPath()))
                    .toFile()
                    .getCanonicalFile();
        }
        return new Location(fs, fs.makeQualified(new Path("file", null, file.getPath())));
    }

    /** Whether the other is this place, or inside it. */
    public boolean holds(Location other) throws IOException {
        Path ancestor = real().path;
        for (Path part = other.real().path; part != null; part = part.getParent()) {
            if (part.equals(ancestor)) {
                return true;
            }
        }
        return false;
    }

    public boolean isLocal() {
        return "file".equals(path.toUri().getScheme());
    }

    @Override
    public String toString() {
        return isLocal() ? path.toUri().getPath() : Secrets.redact(path.toString());
    }
}
