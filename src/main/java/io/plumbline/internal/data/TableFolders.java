package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether files belong to a table format, whose folder also keeps deleted and uncommitted rows. It asks for
 * marker names in a bounded number of folders, and lists none of them.
 */
final class TableFolders {
    private static final int MAX_PLAIN = 64;
    private static final int MAX_PARTITIONS = 4;

    /** Hive pads the numbers of its writes to seven digits. Without a zero in front, they may as well be dates. */
    private static final Pattern HIVE_ACID =
            Pattern.compile("(base_0\\d{6}|(delete_)?delta_0\\d{6}_\\d{7,}(_\\d+)?)(_v\\d+)?");

    private static final Pattern HIVE_BUCKET = Pattern.compile(".*/(base|(delete_)?delta)_\\d{7,}\\w*/bucket_\\d+\\w*");

    private final Configuration hadoop;
    private final List<Location> roots;

    /** Every folder above a file. */
    private final Set<Path> folders = new LinkedHashSet<>();

    /** Those that hold a file which is named as Hive names its buckets. */
    private final Set<Path> hiveFolders = new HashSet<>();

    TableFolders(Configuration hadoop, List<Location> roots, List<FileStatus> files) throws IOException {
        this.hadoop = hadoop;
        this.roots = roots;
        files.forEach(file -> addAbove(file.getPath()));
        // A link may lead into a table.
        addAbove(at(files.get(0).getPath()).real().path());
    }

    /** No table keeps its rows in a hidden folder, so what lies in one is not the table's. */
    private void addAbove(Path file) {
        Path folder = file.getParent();
        if (file.getName().startsWith("bucket_")
                && HIVE_BUCKET.matcher(file.toString()).matches()) {
            hiveFolders.add(folder);
        }
        while (folder != null && folders.add(folder) && DataFile.isData(folder)) {
            folder = folder.getParent();
        }
    }

    /** The format of a table whose own folder says which of its versions is the latest; null for any other folder. */
    static @Nullable String format(Location folder) {
        return isDelta(folder) ? "delta" : has(folder, "metadata/version-hint.text") ? "iceberg" : null;
    }

    private static boolean isDelta(Location folder) {
        return has(folder, "_delta_log");
    }

    /** Whether a file of text could be one of those that {@link #refuseTables} refuses, or of a stream. */
    static boolean mayBePartOfOne(Location file) throws IOException {
        return Stream.of(file.path(), file.real().path())
                .flatMap(path -> Stream.iterate(path.getParent(), Objects::nonNull, Path::getParent))
                .anyMatch(folder -> HIVE_ACID.matcher(folder.getName()).matches()
                        || has(new Location(file.fs(), folder), "_spark_metadata"));
    }

    void refuseTables(String format) {
        for (Path folder : folders) {
            if (hiveFolders.contains(folder)
                    || HIVE_ACID.matcher(folder.getName()).matches()) {
                throw refusal(
                        at(folder.getParent()),
                        "a transactional Hive (ACID)",
                        "Spark cannot read one: export it from Hive to plain files, or read it with data.format = jdbc");
            }
        }
        if (!format.matches("(?i)parquet|orc|avro")) {
            return;
        }
        boolean buckets = folders.stream().anyMatch(folder -> folder.getName().matches("bucket-\\d+"));
        for (Location folder : candidates()) {
            if (isDelta(folder)) {
                throw refusal(folder, "a Delta", way("delta", "Delta Lake"));
            } else if (has(folder, ".hoodie")) {
                throw refusal(folder, "a Hudi", way("hudi", "Hudi"));
            } else if (folders.contains(folder.child("data").path()) && isIceberg(folder)) {
                throw refusal(folder, "an Iceberg", way("iceberg", "Iceberg"));
            } else if (buckets && has(folder, "snapshot") && has(folder, "schema")) {
                throw refusal(folder, "a Paimon", way("paimon", "Paimon"));
            }
        }
    }

    /** The folder of a streaming sink that holds the first root, if there is one. */
    Optional<Location> sink() {
        return Stream.iterate(roots.get(0).path(), folder -> folder != null, Path::getParent)
                .filter(folders::contains)
                .map(this::at)
                .filter(folder -> has(folder, "_spark_metadata"))
                .findFirst();
    }

    /** The highest first: a table's own folder is above all its partitions, and is seldom named like one. */
    private List<Location> candidates() {
        List<Path> sorted =
                folders.stream().sorted(Comparator.comparingInt(Path::depth)).toList();
        return Stream.concat(
                        sorted.stream()
                                .filter(folder -> !folder.getName().contains("="))
                                .limit(MAX_PLAIN),
                        sorted.stream()
                                .filter(folder -> folder.getName().contains("="))
                                .limit(MAX_PARTITIONS))
                .map(this::at)
                .toList();
    }

    private static boolean isIceberg(Location folder) {
        try {
            return has(folder, "metadata")
                    && folder.child("metadata").names().stream()
                            .anyMatch(name -> name.matches(".*\\.metadata\\.json(\\.gz)?"));
        } catch (IOException e) {
            return false;
        }
    }

    /** A job need not be allowed to look above its own files. */
    private static boolean has(Location folder, String name) {
        try {
            return folder.child(name).exists();
        } catch (IOException | RuntimeException e) {
            return false;
        }
    }

    private Location at(Path path) {
        return Location.of(hadoop, path.toString());
    }

    private static String way(String format, String library) {
        return "Set data.path to that folder and data.format = " + format + ", or name the table in data.table, with "
                + library + "'s Spark library on the class path. Choose partitions in data.query";
    }

    private static InvalidInputException refusal(Location table, String kind, String way) {
        return new InvalidInputException(
                "%s is %s table, whose files, read as plain files, would include rows that were deleted or replaced. %s.",
                table, kind, way);
    }
}
