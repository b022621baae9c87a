package io.plumbline.internal.output;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.LocalParquet;
import io.plumbline.internal.data.SmallFile;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.internal.engine.spark.Cells;
import io.plumbline.internal.engine.spark.FileListing;
import io.plumbline.internal.output.storage.FolderView;
import io.plumbline.internal.output.storage.Manifest;
import io.plumbline.internal.output.storage.TableFile;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A table that grows with the data, and so is held in this process only if it is known to be small. */
public sealed interface LargeTable extends Serializable {
    Dataset<Row> read(SparkSession spark) throws IOException;

    /** Its rows, if they are local and few, and can be had without Spark. */
    Optional<LocalTable> inProcess() throws IOException;

    /** Puts the table in a folder, unless it is there already. */
    Stored storeAt(Location folder) throws IOException;

    /** Whether storing it there copies the files of another model, names and all. */
    default boolean isCopiedTo(Location folder) {
        return false;
    }

    /** One that a fit in this process has made, and that has not been written. */
    record Held(LocalTable rows) implements LargeTable {
        @Override
        public Dataset<Row> read(SparkSession spark) {
            return Cells.dataset(spark, rows);
        }

        @Override
        public Optional<LocalTable> inProcess() {
            return Optional.of(rows);
        }

        @Override
        public Stored storeAt(Location folder) throws IOException {
            TableFile.writeFolder(folder, rows);
            return Stored.at(folder);
        }
    }

    /** One that has not been written. */
    record Live(Dataset<Row> rows) implements LargeTable {
        @Override
        public Dataset<Row> read(SparkSession spark) {
            return rows;
        }

        @Override
        public Stored storeAt(Location folder) throws IOException {
            rows.write().parquet(folder.path().toString());
            return Stored.at(folder);
        }

        @Override
        public Optional<LocalTable> inProcess() {
            return Optional.empty();
        }
    }

    /**
     * Parquet files in a subfolder of a model.
     *
     * @param bytes their size together, by which damage shows
     * @param files their names, which tell them from those of a later model there; null for whichever are there
     */
    record Stored(String path, long bytes, @Nullable List<String> files) implements LargeTable {
        public static Stored at(Location folder) throws IOException {
            Map<String, FileStatus> files = parts(folder.files());
            return new Stored(folder.path().toString(), size(files.values()), List.copyOf(files.keySet()));
        }

        /** Leaves out markers and checksums. */
        static Map<String, FileStatus> parts(Map<String, FileStatus> files) {
            Map<String, FileStatus> parts = new TreeMap<>(files);
            parts.keySet().removeIf(name -> name.startsWith("_") || name.startsWith("."));
            return parts;
        }

        @Override
        public Dataset<Row> read(SparkSession spark) throws IOException {
            Collection<FileStatus> found = locate(spark.sessionState().newHadoopConf());
            // Spark's reader takes names for patterns, and Hadoop cannot match a pattern that has a colon.
            FileListing listing = FileListing.of(
                    spark,
                    found.stream()
                            .map(file -> file.getPath().getParent())
                            .distinct()
                            .toList(),
                    Map.of());
            // Statuses are equal if their paths are.
            if (!Set.copyOf(listing.files()).containsAll(found)) {
                throw unavailable(Location.of(spark.sessionState().newHadoopConf(), path));
            }
            List<DataFile> chosen = found.stream()
                    .map(file -> DataFile.of(file, folder -> true))
                    .toList();
            Map<String, String> strict = Map.of("ignoreMissingFiles", "false", "ignoreCorruptFiles", "false");
            return listing.rows(listing.reader("parquet", chosen, strict).orElseThrow(), chosen);
        }

        @Override
        public Optional<LocalTable> inProcess() throws IOException {
            return !SmallFile.isLocal(path)
                    ? Optional.empty()
                    : LocalParquet.read(locate(new Configuration(false)).stream()
                            .map(file -> new File(file.getPath().toUri().getPath()))
                            .toList());
        }

        @Override
        public Stored storeAt(Location folder) throws IOException {
            if (isCopiedTo(folder)) {
                Configuration hadoop = folder.fs().getConf();
                for (FileStatus file : locate(hadoop)) {
                    Location copy = folder.child(file.getPath().getName());
                    FileUtil.copy(Location.of(hadoop, path).fs(), file, copy.fs(), copy.path(), false, true, hadoop);
                }
            }
            return at(folder);
        }

        @Override
        public boolean isCopiedTo(Location folder) {
            return !path.equals(folder.path().toString());
        }

        private Collection<FileStatus> locate(Configuration hadoop) throws IOException {
            Location folder = Location.of(hadoop, path);
            try {
                return FolderView.read(
                        folder.parent(), view -> find(view, folder.path().getName()));
            } catch (Manifest.Damaged e) {
                throw unavailable(folder).because(e);
            }
        }

        private static InvalidInputException unavailable(Location folder) {
            return new InvalidInputException(
                    "The table at %s is missing or damaged. If the model was replaced after it was loaded, load it again; otherwise restore it from a copy, or fit again.",
                    folder);
        }

        /** Its files, if a model's folder has them all under the table's name. */
        @CanIgnoreReturnValue
        Collection<FileStatus> find(FolderView model, String name) throws IOException {
            Map<String, FileStatus> found = parts(model.files(name));
            if (files != null) {
                found.keySet().retainAll(Set.copyOf(files));
            }
            if (size(found.values()) != bytes) {
                throw new Manifest.Damaged(name + " is not as it was written");
            }
            return found.values();
        }

        private static long size(Collection<FileStatus> files) {
            return files.stream().mapToLong(FileStatus::getLen).sum();
        }
    }
}
