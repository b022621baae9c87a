package io.plumbline.internal.common;

import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.jspecify.annotations.Nullable;

/**
 * A file of the input.
 *
 * @param partition the values that its folders give it, as in {@code year=2024}; empty text for null
 * @param entry null unless a table lists the file, and gives it those values. Then it is what else decides the file's
 *     rows, such as its deletes
 */
public record DataFile(
        String path,
        long length,
        long modified,
        Map<String, String> partition,
        @Nullable String entry) implements Serializable {
    /** A plain file. */
    public DataFile(String path, long length, long modified, Map<String, String> partition) {
        this(path, length, modified, partition, null);
    }

    /**
     * A listed file.
     *
     * @param isBase whether a folder is the one below which folders give values
     */
    public static DataFile of(FileStatus status, Predicate<Path> isBase) {
        List<String[]> folders = new ArrayList<>();
        for (Path path = status.getPath(); !isBase.test(path) && !path.isRoot(); path = path.getParent()) {
            if (!path.equals(status.getPath()) && path.getName().contains("=")) {
                folders.add(0, path.getName().split("=", 2));
            }
        }
        Map<String, String> partition = new LinkedHashMap<>();
        for (String[] parts : folders) {
            partition.put(
                    ExternalCatalogUtils.unescapePathName(parts[0]),
                    parts[1].equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME())
                            ? ""
                            : ExternalCatalogUtils.unescapePathName(parts[1]));
        }
        return new DataFile(status.getPath().toString(), status.getLen(), status.getModificationTime(), partition);
    }

    /** The files in a folder that Plumbline wrote, in the order of their paths. A job's input is listed by Spark. */
    public static List<DataFile> under(Location folder) throws IOException {
        return Arrays.stream(folder.fs().listStatus(folder.path(), DataFile::isData))
                .sorted()
                .map(status -> of(status, path -> true))
                .toList();
    }

    /** A path in the one spelling that listings and Spark's readers agree on. */
    public static String identity(String path) {
        URI uri = new Path(path).toUri();
        return Objects.toString(uri.getAuthority(), "") + uri.getPath();
    }

    /** Spark's rule, that markers such as _SUCCESS and hidden files are not data; and nor are Excel's lock files. */
    public static boolean isData(Path path) {
        String name = path.getName();
        return !name.startsWith(".")
                && !name.startsWith("~$")
                && !name.endsWith("._COPYING_")
                && (!name.startsWith("_") || name.contains("="));
    }
}
