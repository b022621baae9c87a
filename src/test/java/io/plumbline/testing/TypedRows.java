package io.plumbline.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;

/** Generated rows with a column of each type that is read in process, and the values at which engines could differ. */
public final class TypedRows {
    private TypedRows() {}

    public static Dataset<Row> rows() {
        return Sparks.range(
                240,
                1,
                "id",
                Sparks.uniform(1) + " + id % 3 as y",
                "if(id = 7, null, " + Sparks.uniform(2) + ") as x",
                "cast(id % 3 * 0.1 as float) as single",
                "array(-0D, 0D, 2.5D, 1e20D, 10D, double('nan'))[int(id % 6)] as real",
                "int(id % 3 * 5 - 1) as whole",
                "array('=a', 'ﬁ', '😀', 'b, \"c\"', null)[int(id % 5)] as label",
                "id % 2 = 0 as flag",
                "date'1969-12-31' + int(id % 3) as day",
                "timestamp_micros(id % 3 * 1700000000120000 - 1000000) as time",
                "cast(timestamp_micros(id % 2 * 1700000000000001) as timestamp_ntz) as clock");
    }

    /** Writes them as one file in a folder, and returns that file. */
    public static String file(Path folder, String format) throws IOException {
        return file(rows(), folder, format);
    }

    public static String file(Dataset<Row> rows, Path folder, String format) throws IOException {
        Path written = folder.resolve(format);
        rows.write()
                .mode(SaveMode.Overwrite)
                .format(format)
                .option("header", true)
                .option("escape", "\"")
                .save(written.toString());
        try (Stream<Path> files = Files.list(written)) {
            return files.filter(file -> file.getFileName().toString().startsWith("part-"))
                    .findFirst()
                    .orElseThrow()
                    .toString();
        }
    }
}
