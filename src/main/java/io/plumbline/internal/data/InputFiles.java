package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.engine.spark.FileListing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The files that a job reads, whatever their format, and with or without a state: those that Spark would read.
 *
 * @param files not empty, in the order of their paths
 * @param warnings about files that are left out, or that may not belong
 */
record InputFiles(FileListing listing, List<DataFile> files, String format, List<String> warnings) {
    private static final String RECURSIVE = "recursiveFileLookup";

    /** The options that choose files, and say nothing of how to read them. */
    private static final Set<String> OPTIONS = Set.of(
            "recursivefilelookup",
            "pathglobfilter",
            "modifiedbefore",
            "modifiedafter",
            "basepath",
            "ignoreinvalidpartitionpaths");

    static boolean choosesFiles(String option) {
        return OPTIONS.contains(Names.fold(option));
    }

    static boolean isRecursive(Map<String, String> options) {
        return Boolean.parseBoolean(caseless(options).get(RECURSIVE));
    }

    /**
     * Lists some roots.
     *
     * @param format that of the job, if it names one
     * @param isText whether a format is one for the text reader
     */
    static InputFiles find(
            SparkSession spark,
            Configuration hadoop,
            List<Location> roots,
            Map<String, String> options,
            @Nullable String format,
            Predicate<String> isText)
            throws IOException {
        Lister lister = new Lister(spark, hadoop, roots, caseless(options));
        Optional<FileListing> plain = lister.list(roots);
        FileListing listing = plain.isPresent() ? plain.get() : lister.listAll();
        List<FileStatus> read = plain.isPresent() ? visible(listing.files()) : List.of();
        List<FileStatus> hidden = lister.namedButMissed(plain.isPresent() && read.isEmpty());
        List<FileStatus> leftOut = hidden.size() == roots.size()
                ? List.of()
                : plain.isPresent() ? listing.leftOut() : visible(listing.files());
        List<FileStatus> seen = Stream.of(read, hidden, leftOut)
                .filter(some -> !some.isEmpty())
                .findFirst()
                .orElseThrow(() -> lister.empty(listing));
        String found = format != null
                ? format
                : Formats.detect(Location.of(hadoop, seen.get(0).getPath().toString()));
        TableFolders folders = new TableFolders(hadoop, roots, seen);
        folders.refuseTables(found);

        List<String> warnings = new ArrayList<>();
        if (isText.test(found)) {
            read = new ArrayList<>(read);
            read.addAll(hidden);
            if (plain.isEmpty() || !leftOut.isEmpty()) {
                leftOut = lister.widenForText(read, leftOut, plain.isEmpty(), warnings);
            }
        } else if (plain.isEmpty()) {
            throw lister.conflict(leftOut);
        } else if (read.isEmpty()) {
            throw leftOut.isEmpty()
                    ? lister.empty(listing)
                    : new InvalidInputException(
                            "The files at %s are all in subfolders that are not partitions, such as %s, and Spark reads none of them. Set data.options.recursiveFileLookup = true, or name the subfolders in data.path.",
                            roots.get(0), lister.name(leftOut.get(0)));
        }
        if (!leftOut.isEmpty()) {
            warnings.add("Left out, as Spark does with files "
                    + (listing.partitions().isEmpty() ? "in subfolders" : "outside the partition folders") + ": "
                    + lister.name(leftOut.get(0)) + (leftOut.size() > 1 ? " and " + (leftOut.size() - 1) + " more" : "")
                    + ". To read every file, set data.options.recursiveFileLookup = true"
                    + (listing.partitions().isEmpty() ? "." : "; folders then give no columns."));
        }
        if (!listing.followsSinkLog()) {
            folders.sink()
                    .ifPresent(
                            sink -> warnings.add(
                                    "A stream writes to " + sink
                                            + ", and files that it has not committed were read too, as Spark does. To leave them out, set data.path to that folder alone."));
        }
        return new InputFiles(listing, lister.dataFiles(read), found, List.copyOf(warnings));
    }

    /** Without Excel's lock files. */
    private static List<FileStatus> visible(List<FileStatus> files) {
        return files.stream()
                .filter(file -> file.getLen() > 0 && !file.getPath().getName().startsWith("~$"))
                .toList();
    }

    private static Map<String, String> caseless(Map<String, String> options) {
        Map<String, String> caseless = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        caseless.putAll(options);
        return caseless;
    }

    private record Lister(SparkSession spark, Configuration hadoop, List<Location> roots, Map<String, String> options) {
        /** Nothing if Spark cannot make one table of the folders. */
        Optional<FileListing> list(List<Location> some) throws IOException {
            try {
                return Optional.of(list(some, options));
            } catch (RuntimeException | AssertionError e) {
                if (String.valueOf(e.getMessage())
                        .matches("(?s).*(Conflicting (directory|partition)|[Ee]mpty partition column).*")) {
                    return Optional.empty();
                }
                throw e;
            }
        }

        FileListing listAll() throws IOException {
            Map<String, String> recursive = caseless(options);
            recursive.put(RECURSIVE, "true");
            return list(roots, recursive);
        }

        private FileListing list(List<Location> some, Map<String, String> chosen) throws IOException {
            return FlatListing.of(some, file -> true)
                    .flatMap(files -> FileListing.of(spark, files, chosen))
                    .orElseGet(() -> FileListing.of(spark, paths(some), chosen));
        }

        private static List<Path> paths(List<Location> some) {
            return some.stream().map(Location::path).toList();
        }

        /** Text that a path names itself is read, also where Spark would pass over it, as for a leading underscore. */
        List<FileStatus> namedButMissed(boolean nothingListed) throws IOException {
            List<FileStatus> named = new ArrayList<>();
            for (Location root : roots) {
                if (filters().isEmpty() && (nothingListed || !DataFile.isData(root.path())) && !root.isFolder()) {
                    named.add(root.fs().getFileStatus(root.path()));
                }
            }
            named.removeIf(file -> file.getLen() == 0);
            return named;
        }

        /**
         * Text is also read from a root that has nothing but plain subfolders, and from roots that each have their own
         * partitions, where Spark would read nothing.
         *
         * @return the files that are still left out
         */
        List<FileStatus> widenForText(
                List<FileStatus> read, List<FileStatus> others, boolean conflict, List<String> warnings)
                throws IOException {
            Set<Path> bases = Set.copyOf(paths(roots));
            Set<Path> direct = Stream.concat(read.stream(), others.stream())
                    .map(file -> belowRoot(file, bases))
                    .filter(top -> top.isFile() || top.path().getName().contains("="))
                    .map(top -> top.path().getParent())
                    .collect(Collectors.toSet());
            Map<Boolean, List<FileStatus>> nested = others.stream()
                    .collect(Collectors.partitioningBy(file ->
                            !direct.contains(belowRoot(file, bases).path().getParent())));
            List<FileStatus> added = nested.getOrDefault(true, List.of());
            List<FileStatus> rest = new ArrayList<>(nested.getOrDefault(false, List.of()));
            read.addAll(added);
            if (!added.isEmpty()) {
                warnings.add(
                        name(belowRoot(added.get(0), bases).path().getParent())
                                + " has only subfolders, and all files in them were read, where Spark would read none. To say that this is meant, set data.options.recursiveFileLookup = true.");
            }
            if (conflict && !rest.isEmpty()) {
                Set<Path> needed = rest.stream()
                        .map(file -> belowRoot(file, bases).path())
                        .flatMap(top -> Stream.of(top, top.getParent()))
                        .collect(Collectors.toSet());
                rest.clear();
                for (Location root : roots) {
                    if (needed.contains(root.path())) {
                        FileListing alone = list(List.of(root)).orElseThrow(() -> conflict(others));
                        read.addAll(visible(alone.files()));
                        rest.addAll(alone.leftOut());
                    }
                }
            }
            return rest;
        }

        private record Top(Path path, boolean isFile) {}

        /** What a root holds directly, on the way to a file. */
        private static Top belowRoot(FileStatus file, Set<Path> bases) {
            for (Path path = file.getPath(); !path.isRoot(); path = path.getParent()) {
                if (bases.contains(path.getParent())) {
                    return new Top(path, path.equals(file.getPath()));
                }
            }
            return new Top(file.getPath(), true);
        }

        List<DataFile> dataFiles(List<FileStatus> statuses) {
            String basePath = options.get("basePath");
            // A streaming sink's log may spell the same place in another way.
            Set<String> bases = (basePath == null ? roots.stream() : Stream.of(Location.of(hadoop, basePath)))
                    .map(base -> base.path().toUri().getPath())
                    .collect(Collectors.toSet());
            return statuses.stream()
                    .distinct()
                    .sorted(Comparator.comparing(FileStatus::getPath))
                    .map(file -> DataFile.of(
                            file, path -> bases.contains(path.toUri().getPath())))
                    .toList();
        }

        String name(FileStatus file) {
            return name(file.getPath());
        }

        private String name(Path path) {
            return Location.of(hadoop, path.toString()).toString();
        }

        InvalidInputException conflict(List<FileStatus> files) {
            Map<String, Path> shapes = new TreeMap<>();
            files.stream()
                    .map(file -> file.getPath().getParent())
                    .forEach(folder -> shapes.putIfAbsent(folder.toString().replaceAll("=[^/]*", "="), folder));
            return new InvalidInputException(
                    "Folders such as %s are not the partitions of one table under data.path. Name only those that belong together, as in table/day=*, with the table's folder as data.options.basePath; or set data.options.recursiveFileLookup = true, to read every file and take no columns from folders.",
                    shapes.values().stream().limit(3).map(this::name).collect(Collectors.joining(" and ")));
        }

        private List<String> filters() {
            return options.keySet().stream()
                    .filter(key -> key.matches("(?i)pathGlobFilter|modified(Before|After)"))
                    .toList();
        }

        InvalidInputException empty(FileListing listing) {
            List<String> filters = filters();
            return new InvalidInputException(
                    "There are no rows at %s: %s.",
                    roots.get(0),
                    listing.followsSinkLog()
                            ? "the stream that writes there has committed none"
                            : !filters.isEmpty()
                                    ? "no file there passes data.options." + String.join(" and ", filters)
                                    : "it is empty, or its files are hidden by a leading . or _ in their names");
        }
    }
}
