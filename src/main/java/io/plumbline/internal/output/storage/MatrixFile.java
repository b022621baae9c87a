package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.numeric.Matrix;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/** Named matrices as a Parquet file, one record for each column, without its trailing zeros. */
public final class MatrixFile {
    private static final MessageType SCHEMA = MessageTypeParser.parseMessageType("""
            message matrices {
              required binary name (STRING);
              required int32 rows;
              required int32 columns;
              required int32 column;
              repeated double values;
            }""");

    private MatrixFile() {}

    public static void write(Location file, Map<String, Matrix> matrices) throws IOException {
        // A matrix of no columns still gets a record, for its shape.
        List<Supplier<Group>> records = new ArrayList<>();
        matrices.forEach((name, matrix) -> IntStream.range(0, Math.max(1, matrix.columns()))
                .forEach(j -> records.add(() -> record(name, matrix, j))));
        ParquetFile.write(file, SCHEMA, records.stream().map(Supplier::get).iterator());
    }

    public static Map<String, Matrix> read(CheckedFile file) throws IOException {
        Map<String, Matrix> matrices = new LinkedHashMap<>();
        ParquetFile.read(file, record -> {
            Matrix matrix = matrices.computeIfAbsent(
                    record.getString("name", 0),
                    name -> new Matrix(record.getInteger("rows", 0), record.getInteger("columns", 0)));
            double[] values = ParquetFile.doubles(record, "values");
            System.arraycopy(values, 0, matrix.data(), matrix.offset(record.getInteger("column", 0)), values.length);
        });
        return matrices;
    }

    private static Group record(String name, Matrix matrix, int column) {
        Group record = new SimpleGroup(SCHEMA)
                .append("name", name)
                .append("rows", matrix.rows())
                .append("columns", matrix.columns())
                .append("column", column);
        int length = matrix.columns() == 0 ? 0 : matrix.rows();
        while (length > 0 && matrix.get(length - 1, column) == 0) {
            length--;
        }
        ParquetFile.addAll(
                record,
                "values",
                Arrays.copyOfRange(matrix.data(), matrix.offset(column), matrix.offset(column) + length));
        return record;
    }
}
