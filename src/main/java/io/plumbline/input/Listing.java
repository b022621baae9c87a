package io.plumbline.input;

import io.plumbline.error.InvalidInputException;
import io.plumbline.job.DataSource;
import io.plumbline.storage.Location;
import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Finds what a job's paths and globs name, on any Hadoop file system. */
public final class Listing {
    private Listing() {}

    /** The files and folders that the paths name. A path that exists as it is spelled is not taken for a glob. */
    public static List<Path> resolve(SparkSession spark, List<String> paths) {
        Set<Path> roots = new LinkedHashSet<>();
        for (String text : paths) {
            Location location = Location.of(spark.sessionState().newHadoopConf(), text);
            try {
                FileStatus[] matches = location.fs().exists(location.path())
                        ? new FileStatus[] {location.fs().getFileStatus(location.path())}
                        : location.fs().globStatus(location.path(), Listing::isData);
                if (matches == null || matches.length == 0) {
                    throw new InvalidInputException(
                            "There is no data at '%s' (looked for %s). Check the path.", text, location.path());
                }
                Arrays.stream(matches).map(FileStatus::getPath).sorted().forEach(roots::add);
            } catch (IOException e) {
                throw new InvalidInputException("Cannot list '%s': %s", text, e.getMessage()).because(e);
            }
        }
        return List.copyOf(roots);
    }

    /** What a dataset reads, as far as Spark can tell: the paths that were named, or else its files. */
    public static List<Location> inputs(Dataset<Row> data, DataSource source) {
        Configuration hadoop = data.sparkSession().sessionState().newHadoopConf();
        Stream<Path> paths = source.paths().isEmpty()
                ? Arrays.stream(data.inputFiles()).map(uri -> new Path(URI.create(uri)))
                : resolve(data.sparkSession(), source.paths()).stream();
        return paths.map(path -> Location.of(hadoop, path.toString())).toList();
    }

    /** The first data file under a root, in the order of names. */
    static Optional<FileStatus> firstFile(FileSystem fs, Path root) throws IOException {
        FileStatus[] children = fs.listStatus(root);
        Arrays.sort(children);
        for (FileStatus child : children) {
            if (isData(child.getPath())) {
                Optional<FileStatus> file = child.isDirectory()
                        ? firstFile(fs, child.getPath())
                        : Optional.of(child).filter(status -> status.getLen() > 0);
                if (file.isPresent()) {
                    return file;
                }
            }
        }
        return Optional.empty();
    }

    /** The path as Spark's readers, which expand globs, take it literally. */
    public static String literal(Path path) {
        return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    }

    /** Spark's own rule: markers such as _SUCCESS and hidden files are not data. */
    public static boolean isData(Path path) {
        String name = path.getName();
        return !name.startsWith(".") && (!name.startsWith("_") || name.contains("="));
    }
}
