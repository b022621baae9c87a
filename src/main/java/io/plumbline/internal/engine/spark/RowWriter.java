package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.RowTable;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.OutputWriter;
import org.apache.spark.sql.execution.datasources.OutputWriterFactory;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskFailureListener;

/**
 * Writes rows to Parquet from inside a pass, which a DataFrame's writer cannot do while it also returns a state.
 *
 * <p>Each attempt at a task writes a file of its own, and names it in its state. Only the files that the merged state
 * names are kept, so retried and speculative tasks leave no duplicates.
 */
public final class RowWriter implements RowTable.Writer {
    private static final long serialVersionUID = 1L;
    private static final String ATTEMPTS = "_attempts";

    private final String folder;
    private final StructType schema;
    private final OutputWriterFactory factory;
    private final SerializableConfiguration hadoop;

    public RowWriter(Dataset<Row> input, Location folder, List<Table.Column> results) throws IOException {
        SparkSession spark = input.sparkSession();
        schema = SourceRows.extended(input.schema(), results);
        // Spark's own check of the columns' names and types.
        spark.createDataFrame(List.<Row>of(), schema)
                .write()
                .parquet(folder.path().toString());
        var job =
                org.apache.hadoop.mapreduce.Job.getInstance(spark.sessionState().newHadoopConf());
        this.folder = folder.path().toString();
        factory = new ParquetFileFormat()
                .prepareWrite(spark, job, scala.collection.immutable.Map$.MODULE$.empty(), schema);
        hadoop = new SerializableConfiguration(job.getConfiguration());
    }

    /** The file of the running task. */
    @Override
    public RowTable.Part open() {
        TaskContext task = TaskContext.get();
        var context = new TaskAttemptContextImpl(new Configuration(hadoop.value()), new TaskAttemptID());
        String name = String.format(
                Locale.ROOT,
                "part-%05d-%s%s",
                task.partitionId(),
                UUID.randomUUID(),
                factory.getFileExtension(context));
        OutputWriter writer = factory.newInstance(folder + "/" + ATTEMPTS + "/" + name, schema, context);
        task.addTaskFailureListener((TaskFailureListener) (failed, error) -> writer.close());
        return new Part(name, writer);
    }

    /** On the driver: keeps the named files, and deletes all else. Returns the folder. */
    public Location commit(List<String> names) throws IOException {
        Location target = Location.of(hadoop.value(), folder);
        for (FileStatus check : target.fs().listStatus(target.path())) {
            if (check.isFile()) {
                target.child(check.getPath().getName()).delete();
            }
        }
        for (String name : names) {
            target.child(ATTEMPTS).child(name).moveTo(target.child(name));
        }
        target.child(ATTEMPTS).delete();
        return target;
    }

    private record Part(String name, OutputWriter writer) implements RowTable.Part {
        @Override
        public void write(Frame frame, int row, List<Object> results) {
            writer.write(SourceRows.extended(frame, row, results));
        }

        @Override
        public String finish() {
            writer.close();
            return name;
        }
    }
}
