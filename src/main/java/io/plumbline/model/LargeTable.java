package io.plumbline.model;

import io.plumbline.error.InvalidInputException;
import io.plumbline.input.Listing;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A table that grows with the data, and so is never held on the driver. */
public sealed interface LargeTable extends Serializable {
    Dataset<Row> read(SparkSession spark) throws IOException;

    /** Puts the table in a folder, unless it is there already. */
    Stored storeAt(Location folder) throws IOException;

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
    }

    /**
     * A folder of Parquet files.
     *
     * @param bytes the size of its data files together, by which damage shows
     */
    record Stored(String path, long bytes) implements LargeTable {
        public static Stored at(Location folder) throws IOException {
            return new Stored(
                    folder.path().toString(),
                    DataFile.under(folder).stream().mapToLong(DataFile::length).sum());
        }

        @Override
        public Dataset<Row> read(SparkSession spark) throws IOException {
            return spark.read()
                    .parquet(Listing.literal(
                            locate(spark.sessionState().newHadoopConf()).path()));
        }

        @Override
        public Stored storeAt(Location folder) throws IOException {
            Location source = locate(folder.fs().getConf());
            if (!source.path().equals(folder.path())) {
                FileUtil.copy(
                        source.fs(),
                        source.path(),
                        folder.fs(),
                        folder.path(),
                        false,
                        folder.fs().getConf());
            }
            return at(folder);
        }

        boolean isIntact(Configuration hadoop) throws IOException {
            Location folder = Location.of(hadoop, path);
            return folder.exists() && at(folder).bytes == bytes;
        }

        private Location locate(Configuration hadoop) throws IOException {
            if (!isIntact(hadoop)) {
                throw new InvalidInputException(
                        "The table at %s is missing or damaged. Restore it from a copy, or fit again.",
                        Location.of(hadoop, path));
            }
            return Location.of(hadoop, path);
        }
    }
}
