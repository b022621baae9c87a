package io.plumbline.internal.output.storage;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.LocalParquet;
import java.io.IOException;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.schema.MessageType;

/** One Parquet file, written or read on the driver. A Spark job for each small table would take longer than the fit. */
public final class ParquetFile {
    private ParquetFile() {}

    static void write(Location file, MessageType schema, Iterator<Group> records) throws IOException {
        try (ParquetWriter<Group> writer = writer(file, schema)) {
            while (records.hasNext()) {
                writer.write(records.next());
            }
        }
    }

    private static ParquetWriter<Group> writer(Location file, MessageType schema) throws IOException {
        // Records can be large, so the size of a row group is checked often.
        return ExampleParquetWriter.builder(output(file))
                .withConf(file.fs().getConf())
                .withType(schema)
                .withDictionaryEncoding(false)
                .withRowGroupSize(32L << 20)
                .withMinRowCountForPageSizeCheck(1)
                .build();
    }

    public static double[] doubles(Group record, String field) {
        int index = record.getType().getFieldIndex(field);
        return IntStream.range(0, record.getFieldRepetitionCount(index))
                .mapToDouble(i -> record.getDouble(index, i))
                .toArray();
    }

    static void addAll(Group record, String field, double[] values) {
        int index = record.getType().getFieldIndex(field);
        for (double value : values) {
            record.add(index, value);
        }
    }

    /** Passes each record to the consumer, and returns the schema. */
    @CanIgnoreReturnValue
    public static MessageType read(CheckedFile file, Consumer<Group> consumer) throws IOException {
        try (ParquetFileReader reader = LocalParquet.open(file)) {
            LocalParquet.forEach(reader, consumer);
            return reader.getFileMetaData().getSchema();
        }
    }

    /** Parquet's own Hadoop output would look the file system up again, and get the checksummed one. */
    private static OutputFile output(Location file) {
        return new OutputFile() {
            @Override
            public PositionOutputStream create(long blockSizeHint) throws IOException {
                return createOrOverwrite(blockSizeHint);
            }

            @Override
            public PositionOutputStream createOrOverwrite(long blockSizeHint) throws IOException {
                return HadoopStreams.wrap(file.fs().create(file.path(), true));
            }

            @Override
            public boolean supportsBlockSize() {
                return false;
            }

            @Override
            public long defaultBlockSize() {
                return 0;
            }
        };
    }
}
