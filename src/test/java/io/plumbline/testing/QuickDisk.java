package io.plumbline.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** The local disk. Without its native library, Hadoop would start a {@code chmod} process for each file and folder. */
public class QuickDisk extends RawLocalFileSystem {
    /** For the scheme {@code file}. */
    public static final class WithChecksums extends LocalFileSystem {
        public WithChecksums() {
            super(new QuickDisk());
        }
    }

    /** Through Hadoop's cache: Plumbline would take a session's own {@code fs.file.impl} as a reason to work otherwise. */
    static void install() {
        Configuration hadoop = new Configuration();
        hadoop.set("fs.file.impl", WithChecksums.class.getName());
        try {
            FileSystem.getLocal(hadoop);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void setPermission(Path path, FsPermission permission) throws IOException {
        Files.setPosixFilePermissions(
                pathToFile(path).toPath(), PosixFilePermissions.fromString(permission.toString()));
    }
}
