package io.plumbline.internal.data;

import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;

/** Lists many folders of S3 at once. It gives 1,000 files at any depth for a request, where a walk pays for each folder. */
final class FlatListing {
    /** The unwanted files that may be listed for each root: a tenth of the request that it would take on its own. */
    private static final int SPARE = 100;

    private FlatListing() {}

    /**
     * The wanted files at or below each root, hidden ones too. Empty if the roots are not in one bucket, or those files
     * are a small part of the folder that holds them all.
     */
    static Optional<Map<Path, List<FileStatus>>> of(List<Location> roots, Predicate<Path> wanted) throws IOException {
        Location common = roots.get(0);
        if (!common.listsFlat()) {
            return Optional.empty();
        }
        Map<Path, List<FileStatus>> files = new LinkedHashMap<>();
        for (Location root : roots) {
            files.put(root.path(), new ArrayList<>());
            while (!common.holds(root)) {
                if (common.path().isRoot()) {
                    return Optional.empty();
                }
                common = common.parent();
            }
        }
        long spare = (long) SPARE * roots.size();
        try {
            RemoteIterator<LocatedFileStatus> all = common.fs().listFiles(common.path(), true);
            while (all.hasNext()) {
                FileStatus file = all.next();
                if (!(wanted.test(file.getPath()) && add(file, files)) && --spare < 0) {
                    return Optional.empty();
                }
            }
        } catch (FileNotFoundException | AccessDeniedException e) {
            // A job need not be allowed to look above its own files.
            return Optional.empty();
        }
        return Optional.of(files);
    }

    /** Whether any root has the file. */
    private static boolean add(FileStatus file, Map<Path, List<FileStatus>> files) {
        boolean added = false;
        for (Path path = file.getPath(); path != null; path = path.getParent()) {
            List<FileStatus> own = files.get(path);
            if (own != null) {
                own.add(file);
                added = true;
            }
        }
        return added;
    }
}
