package io.plumbline.internal.data;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;

/** Hadoop's globs. Its own walk fails in any folder where a name has a colon. */
final class Globs {
    private Globs() {}

    /** What a glob matches. As in a shell, a wildcard matches no hidden name. */
    static List<Path> expand(Location glob) throws IOException {
        Path root = glob.path();
        while (!root.isRoot()) {
            root = root.getParent();
        }
        List<Path> matches = new ArrayList<>();
        for (String pattern : GlobExpander.expand(glob.path().toUri().getPath())) {
            List<Path> found = List.of(root);
            boolean seen = true;
            for (String name : pattern.substring(1).split("/+", -1)) {
                GlobFilter filter = new GlobFilter(name);
                seen = filter.hasPattern();
                List<Path> next = new ArrayList<>();
                Optional<Map<Path, List<FileStatus>>> flat = found.size() < 2
                        ? Optional.empty()
                        : FlatListing.of(found.stream()
                                .map(folder -> new Location(glob.fs(), folder))
                                .toList());
                if (flat.isPresent()) {
                    flat.get().forEach((folder, files) -> next.addAll(children(folder, files, filter)));
                    seen = true;
                } else {
                    for (Path folder : found) {
                        next.addAll(
                                seen
                                        ? children(new Location(glob.fs(), folder), filter)
                                        : List.of(child(folder, name.replaceAll("\\\\(.)", "$1"))));
                    }
                }
                found = next;
            }
            for (Path path : found) {
                if (seen || glob.fs().exists(path)) {
                    matches.add(path);
                }
            }
        }
        return matches;
    }

    private static Path child(Path folder, String name) {
        return new Path(folder, new Path(null, null, "./" + name));
    }

    /** From the files at any depth below a folder. */
    private static List<Path> children(Path folder, List<FileStatus> files, GlobFilter filter) {
        int depth = folder.depth() + 1;
        return files.stream()
                .flatMap(file -> Stream.iterate(file.getPath(), path -> path.depth() >= depth, Path::getParent))
                .filter(path -> path.depth() == depth)
                .distinct()
                .filter(child -> filter.accept(child) && (!filter.hasPattern() || DataFile.isData(child)))
                .toList();
    }

    private static List<Path> children(Location folder, GlobFilter filter) throws IOException {
        List<Path> children = new ArrayList<>();
        try {
            for (FileStatus child : folder.fs().listStatus(folder.path())) {
                // A file lists itself.
                if (child.getPath().depth() > folder.path().depth()
                        && filter.accept(child.getPath())
                        && DataFile.isData(child.getPath())) {
                    children.add(child.getPath());
                }
            }
            return children;
        } catch (FileNotFoundException e) {
            return List.of();
        }
    }
}
