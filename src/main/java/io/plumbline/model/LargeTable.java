package io.plumbline.model;

import io.plumbline.storage.DataFile;
import io.plumbline.error.InvalidInputException;
import io.plumbline.input.Listing;
import io.plumbline.storage.Location;
import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A table that executors wrote, as a folder of Parquet files.
 *
 * @param bytes the size of its data files together, by which damage shows
 */
public record LargeTable(String path, long bytes) implements Serializable {
    public static LargeTable at(Location folder) throws IOException {
        long bytes = 0;
        for (FileStatus file : folder.fs().listStatus(folder.path(), DataFile::isData)) {
            bytes += file.getLen();
        }
        return new LargeTable(folder.path().toString(), bytes);
    }

    public Dataset<Row> read(SparkSession spark) throws IOException {
        return spark.read()
                .parquet(Listing.literal(
                        locate(spark.sessionState().newHadoopConf()).path()));
    }

    Location locate(Configuration hadoop) throws IOException {
        Location folder = Location.of(hadoop, path);
        if (!folder.exists() || at(folder).bytes != bytes) {
            throw new InvalidInputException(
                    "The table at %s is missing or damaged. Restore it from a copy, or fit again.", folder);
        }
        return folder;
    }
}
