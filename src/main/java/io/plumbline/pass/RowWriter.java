package io.plumbline.pass;

import io.plumbline.storage.Location;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.OutputWriter;
import org.apache.spark.sql.execution.datasources.OutputWriterFactory;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskFailureListener;

/**
 * Writes rows to Parquet from inside a pass, which a DataFrame's writer cannot do while it also returns a state.
 *
 * <p>Each attempt at a task writes a file of its own, and names it in its state. Only the files that the merged state
 * names are kept, so retried and speculative tasks leave no duplicates.
 */
public final class RowWriter implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final String ATTEMPTS = "_attempts";

    private final String folder;
    private final Extension extension;
    private final OutputWriterFactory factory;
    private final SerializableConfiguration hadoop;

    public RowWriter(SparkSession spark, Location folder, Extension extension) throws IOException {
        // Spark's own check of the columns' names and types.
        spark.createDataFrame(List.<Row>of(), extension.schema())
                .write()
                .parquet(folder.path().toString());
        var job =
                org.apache.hadoop.mapreduce.Job.getInstance(spark.sessionState().newHadoopConf());
        this.folder = folder.path().toString();
        this.extension = extension;
        factory = new ParquetFileFormat()
                .prepareWrite(spark, job, scala.collection.immutable.Map$.MODULE$.empty(), extension.schema());
        hadoop = new SerializableConfiguration(job.getConfiguration());
    }

    /** The file of the running task. */
    public Part open() {
        TaskContext task = TaskContext.get();
        var context = new TaskAttemptContextImpl(hadoop.value(), new TaskAttemptID());
        String name = String.format(
                Locale.ROOT,
                "part-%05d-%s%s",
                task.partitionId(),
                UUID.randomUUID(),
                factory.getFileExtension(context));
        OutputWriter writer = factory.newInstance(folder + "/" + ATTEMPTS + "/" + name, extension.schema(), context);
        task.addTaskFailureListener((TaskFailureListener) (failed, error) -> writer.close());
        return new Part(name, writer, extension);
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

    /** One task's file. */
    public static final class Part {
        private final String name;
        private final OutputWriter writer;
        private final Extension extension;

        private Part(String name, OutputWriter writer, Extension extension) {
            this.name = name;
            this.writer = writer;
            this.extension = extension;
        }

        public void write(Scan.Batch batch, List<Extension.Result> results) {
            extension.rows(batch, results).forEachRemaining(writer::write);
        }

        /** Closes the file, and returns its name. */
        public String finish() {
            writer.close();
            return name;
        }
    }
}
