package io.plumbline.internal.data;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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
        List<Path> matches = new ArrayList<>();
        for (String pattern : GlobExpander.expand(glob.path().toUri().getPath())) {
            // An alternative in braces may end in a slash, which a path drops.
            String normal = new Path(pattern).toUri().getPath();
            matches.addAll(walk(glob, List.of(normal.substring(1).split("/", -1))));
        }
        return matches;
    }

    private static List<Path> walk(Location glob, List<String> names) throws IOException {
        Path root = glob.path();
        while (!root.isRoot()) {
            root = root.getParent();
        }
        List<GlobFilter> filters = new ArrayList<>();
        for (String name : names) {
            filters.add(new GlobFilter(name));
        }
        List<Path> found = List.of(root);
        for (int level = 0; level < names.size(); level++) {
            GlobFilter filter = filters.get(level);
            List<Location> folders =
                    found.stream().map(path -> new Location(glob.fs(), path)).toList();
            Optional<List<Path>> all = folders.size() < 2 ? Optional.empty() : atOnce(folders, filters);
            if (all.isPresent()) {
                return all.get();
            }
            List<Path> next = new ArrayList<>();
            for (Location folder : folders) {
                if (filter.hasPattern()) {
                    next.addAll(children(folder, filter));
                } else {
                    Path child = child(folder.path(), names.get(level).replaceAll("\\\\(.)", "$1"));
                    if (level + 1 < names.size() || glob.fs().exists(child)) {
                        next.add(child);
                    }
                }
            }
            found = next;
        }
        return found;
    }

    /** All matches below some folders. Empty where a walk costs less, as for one day in each of a few regions. */
    private static Optional<List<Path>> atOnce(List<Location> folders, List<GlobFilter> filters) throws IOException {
        return FlatListing.of(folders, file -> match(file, filters).isPresent())
                .map(files -> files.values().stream()
                        .flatMap(List::stream)
                        .flatMap(file -> match(file.getPath(), filters).stream())
                        .distinct()
                        .toList());
    }

    /** The file, or the folder above it, whose names pass one filter each. */
    private static Optional<Path> match(Path file, List<GlobFilter> filters) {
        List<Path> upwards =
                Stream.iterate(file, path -> !path.isRoot(), Path::getParent).toList();
        if (upwards.size() < filters.size()) {
            return Optional.empty();
        }
        for (int level = 0; level < filters.size(); level++) {
            Path path = upwards.get(upwards.size() - 1 - level);
            GlobFilter filter = filters.get(level);
            if (!filter.accept(path) || (filter.hasPattern() && !DataFile.isData(path))) {
                return Optional.empty();
            }
        }
        return Optional.of(upwards.get(upwards.size() - filters.size()));
    }

    private static Path child(Path folder, String name) {
        return new Path(folder, new Path(null, null, "./" + name));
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
