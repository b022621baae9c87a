package io.plumbline.storage;

import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;

/**
 * A file of the input.
 *
 * @param partition the values that its folders give it, as in {@code year=2024}; empty text for null
 */
public record DataFile(String path, long length, long modified, Map<String, String> partition) implements Serializable {
    /** Every data file under a root, in the order of their paths. */
    public static List<DataFile> under(Location root) throws IOException {
        List<DataFile> files = new ArrayList<>();
        collect(root.fs(), root.fs().getFileStatus(root.path()), Map.of(), files);
        return files;
    }

    private static void collect(FileSystem fs, FileStatus status, Map<String, String> partition, List<DataFile> files)
            throws IOException {
        if (!status.isDirectory()) {
            files.add(new DataFile(
                    status.getPath().toString(), status.getLen(), status.getModificationTime(), partition));
            return;
        }
        FileStatus[] children = fs.listStatus(status.getPath(), DataFile::isData);
        Arrays.sort(children);
        for (FileStatus child : children) {
            String[] parts = child.getPath().getName().split("=", 2);
            Map<String, String> values = new LinkedHashMap<>(partition);
            if (child.isDirectory() && parts.length == 2) {
                String value = parts[1].equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME())
                        ? ""
                        : ExternalCatalogUtils.unescapePathName(parts[1]);
                values.put(ExternalCatalogUtils.unescapePathName(parts[0]), value);
            }
            collect(fs, child, values, files);
        }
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
