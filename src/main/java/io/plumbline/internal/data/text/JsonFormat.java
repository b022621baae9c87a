package io.plumbline.internal.data.text;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.engine.spark.Iterators;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.json.JsonFileFormat;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.CollectionAccumulator;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.collection.Iterator;
import scala.collection.JavaConverters;
import scala.runtime.AbstractFunction1;

/** {@link JsonRows} as a file format of Spark, which cuts the files, prunes partitions and adds their columns. */
final class JsonFormat extends JsonFileFormat {
    private static final String TIME_ZONE = "spark.sql.session.timeZone";

    private final JsonRows.Rules rules;
    private final CollectionAccumulator<TextRelation.Note> notes;

    JsonFormat(JsonRows.Rules rules, CollectionAccumulator<TextRelation.Note> notes) {
        this.rules = rules;
        this.notes = notes;
    }

    /** The reader itself sees whether a file can be cut. */
    @Override
    public boolean isSplitable(SparkSession spark, scala.collection.immutable.Map<String, String> options, Path path) {
        return true;
    }

    @SuppressWarnings("MissingOverride") // This one overrides under Scala 2.13, and the next under 2.12.
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReader(
            SparkSession spark,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.immutable.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        return reader(spark, required, hadoop);
    }

    @SuppressWarnings("MissingOverride")
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReader(
            SparkSession spark,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        return reader(spark, required, hadoop);
    }

    private Reader reader(SparkSession spark, StructType required, Configuration hadoop) {
        // Spark's default zone is the machine's, on which no result may depend.
        ZoneId zone = spark.sessionState().conf().contains(TIME_ZONE)
                ? ZoneId.of(spark.conf().get(TIME_ZONE), ZoneId.SHORT_IDS)
                : ZoneOffset.UTC;
        return new Reader(
                JavaSparkContext.fromSparkContext(spark.sparkContext())
                        .broadcast(new SerializableConfiguration(hadoop)),
                required,
                rules,
                zone,
                notes);
    }

    /** Spark's own are all equal, and it would take cached rows that were read under other rules for these. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JsonFormat format && format.rules.equals(rules);
    }

    @Override
    public int hashCode() {
        return rules.hashCode();
    }

    private static final class Reader extends AbstractFunction1<PartitionedFile, Iterator<InternalRow>>
            implements Serializable {
        private static final long serialVersionUID = 1L;

        private final Broadcast<SerializableConfiguration> hadoop;
        private final StructType required;
        private final JsonRows.Rules rules;
        private final ZoneId zone;
        private final CollectionAccumulator<TextRelation.Note> notes;

        Reader(
                Broadcast<SerializableConfiguration> hadoop,
                StructType required,
                JsonRows.Rules rules,
                ZoneId zone,
                CollectionAccumulator<TextRelation.Note> notes) {
            this.hadoop = hadoop;
            this.required = required;
            this.rules = rules;
            this.zone = zone;
            this.notes = notes;
        }

        @Override
        @SuppressWarnings("deprecation") // What replaces JavaConverters is not in Scala 2.12.
        public Iterator<InternalRow> apply(PartitionedFile part) {
            Map<String, Long> counts = new HashMap<>();
            Consumer<String> note = text -> counts.merge(text, 1L, Long::sum);
            Location file = Location.of(hadoop.value().value(), part.toPath().toString());
            try {
                JsonRecords records =
                        new JsonRecords(file, part.start(), part.start() + part.length(), rules.options(), note);
                TaskContext.get()
                        .addTaskCompletionListener((TaskCompletionListener) context -> IOUtils.closeStream(records));
                return JavaConverters.asScalaIterator(Iterators.thenRun(
                        Iterators.<@Nullable Object[], InternalRow>map(
                                new JsonRows(records, required, rules, zone, note), GenericInternalRow::new),
                        () -> counts.forEach((text, count) ->
                                notes.add(new TextRelation.Note(file + "@" + part.start(), text, count)))));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
