package io.plumbline.internal.common;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/**
 * Hadoop's plain local file system, without its two great costs: the search for all file systems and for the user's
 * credentials, and, where Hadoop's native library is lacking, a {@code chmod} process for each new file.
 */
final class LocalDisk extends RawLocalFileSystem {
    private static final String HERE = "file:///";

    LocalDisk(Configuration hadoop) throws IOException {
        initialize(URI.create(HERE), hadoop);
    }

    /** Whether a path is on the local disk, and the settings name no other class for that. */
    static boolean serves(Path path, Configuration hadoop) {
        String scheme = path.toUri().getScheme();
        return hadoop.get("fs.file.impl") == null
                && path.toUri().getAuthority() == null
                && (scheme == null
                        ? hadoop.get(CommonConfigurationKeysPublic.FS_DEFAULT_NAME_KEY, HERE)
                                .equals(HERE)
                        : scheme.equals("file"));
    }

    @Override
    public void setPermission(Path path, FsPermission permission) throws IOException {
        try {
            Files.setPosixFilePermissions(
                    pathToFile(path).toPath(), PosixFilePermissions.fromString(permission.toString()));
        } catch (UnsupportedOperationException | IllegalArgumentException e) {
            super.setPermission(path, permission);
        }
    }
}
