package io.plumbline.internal.data;

import static io.plumbline.testing.Sparks.spark;

import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.keys.JobKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Writes small files without Spark, and opens them. */
final class Inputs {
    private Inputs() {}

    static Path text(Path file, String content) throws IOException {
        Files.createDirectories(file.getParent());
        return Files.writeString(file, content);
    }

    /**
     * A Parquet file.
     *
     * @param columns in Parquet's own words, such as {@code int32 x; double y}
     * @param rows values between spaces, with - for null
     */
    static Path parquet(Path file, String columns, String... rows) throws IOException {
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { optional " + columns.replace("; ", "; optional ") + "; }");
        Files.createDirectories(file.getParent());
        // Hadoop cannot write every name.
        Path staged = file.resolveSibling("_staged.tmp");
        var hadoop = spark().sparkContext().hadoopConfiguration();
        var output = HadoopOutputFile.fromPath(new org.apache.hadoop.fs.Path(staged.toString()), hadoop);
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(output)
                .withConf(hadoop)
                .withType(schema)
                .build()) {
            for (String row : rows) {
                Group group = new SimpleGroup(schema);
                String[] values = row.split(" ", -1);
                for (int j = 0; j < values.length; j++) {
                    if (!values[j].equals("-")) {
                        add(group, j, values[j]);
                    }
                }
                writer.write(group);
            }
        }
        return Files.move(staged, file, StandardCopyOption.REPLACE_EXISTING);
    }

    private static void add(Group group, int j, String value) {
        switch (group.getType().getType(j).asPrimitiveType().getPrimitiveTypeName()) {
            case INT32 -> group.add(j, Integer.parseInt(value));
            case INT64 -> group.add(j, Long.parseLong(value));
            case FLOAT -> group.add(j, Float.parseFloat(value));
            case DOUBLE -> group.add(j, Double.parseDouble(value));
            default -> group.add(j, Binary.fromString(value));
        }
    }

    /** As for a job that may use every column. */
    static Input open(Object path, String keys) throws IOException {
        return Input.open(
                spark(),
                DataSource.of(JobKeys.parse(keys, "Line")
                        .with("data.path", path instanceof List<?> ? path : path.toString())),
                new Usage(name -> true, Map.of()));
    }

    /** Each row as its values between spaces, sorted. */
    static List<String> lines(Dataset<Row> rows, String... expressions) {
        return rows.selectExpr(expressions).collectAsList().stream()
                .map(row -> row.mkString(" "))
                .sorted()
                .toList();
    }
}
