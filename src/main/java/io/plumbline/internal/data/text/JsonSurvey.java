package io.plumbline.internal.data.text;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.internal.engine.spark.Iterators;
import java.io.IOException;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** The names in all records of some JSON files, the kinds of their values, and a bounded sample of those. */
final class JsonSurvey implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final long SMALL_BYTES = 1 << 20;

    private record Split(DataFile file, long start, long end) implements Serializable {}

    /** The values whose records drew the lowest lots, which do not depend on how the files are cut. */
    static final class Sample implements Serializable {
        private static final long serialVersionUID = 1L;
        private static final int MAX_LENGTH = 100;

        private final int capacity;
        private final TreeMap<Long, String> values = new TreeMap<>();
        private long count;

        Sample(int capacity) {
            this.capacity = capacity;
        }

        private void offer(long lot, JsonParser parser) throws IOException {
            count++;
            if (values.size() < capacity || lot < values.lastKey()) {
                String text = parser.getText();
                put(lot, text.substring(0, Math.min(text.length(), MAX_LENGTH)));
            }
        }

        private void put(long lot, String value) {
            values.put(lot, value);
            if (values.size() > capacity) {
                values.pollLastEntry();
            }
        }

        private void merge(Sample other) {
            count += other.count;
            other.values.forEach(this::put);
        }

        List<String> values() {
            return List.copyOf(values.values());
        }

        /** How many there are in all. */
        long count() {
            return count;
        }
    }

    /** What the records hold under one name. */
    static final class Column implements Serializable {
        private static final long serialVersionUID = 1L;

        final JsonShape shape = new JsonShape();
        final Sample quoted = new Sample(2000);

        /** Numbers, true and false. */
        final Sample bare = new Sample(200);

        /** Whether any text at all is digits with a decimal mark. */
        boolean hasFraction;

        /** Whether any text would be missing, or spelled otherwise, in a text file. */
        boolean hasMarker;

        private void add(JsonParser parser, long lot) throws IOException {
            JsonToken token = parser.currentToken();
            if (token == JsonToken.VALUE_STRING) {
                String text = parser.getText().strip();
                quoted.offer(lot, parser);
                hasFraction = hasFraction || isFraction(text);
                hasMarker = hasMarker
                        || text.isEmpty()
                        || Words.isMissing(text)
                        || !Normalizer.isNormalized(text, Normalizer.Form.NFC);
            } else if (token.isNumeric() || token.isBoolean()) {
                bare.offer(lot, parser);
            }
            shape.add(parser);
        }

        private static boolean isFraction(String text) {
            int digits = 0;
            int marks = 0;
            for (int i = text.startsWith("-") ? 1 : 0; i < text.length(); i++) {
                char c = text.charAt(i);
                if (c >= '0' && c <= '9') {
                    digits++;
                } else if (c == '.' || c == ',') {
                    marks++;
                } else {
                    return false;
                }
            }
            return digits > 0 && marks == 1;
        }

        void merge(Column other) {
            shape.merge(other.shape);
            quoted.merge(other.quoted);
            bare.merge(other.bare);
            hasFraction |= other.hasFraction;
            hasMarker |= other.hasMarker;
        }
    }

    private final Map<String, Column> columns = new HashMap<>();
    private final Map<String, String> folded = new HashMap<>();

    /** The folded names that one record has in two spellings. */
    private final Set<String> twins = new HashSet<>();

    private long records;

    static JsonSurvey of(SparkSession spark, Configuration hadoop, List<DataFile> files, TextOptions options)
            throws IOException {
        long total = files.stream().mapToLong(DataFile::length).sum();
        int cores = spark.sparkContext().defaultParallelism();
        long size = Math.min(spark.sessionState().conf().filesMaxPartitionBytes(), SMALL_BYTES + total / cores);
        List<Split> splits = new ArrayList<>();
        for (DataFile file : files) {
            for (long start = 0; start < file.length(); start += size) {
                splits.add(new Split(file, start, Math.min(file.length(), start + size)));
            }
        }
        if (total <= SMALL_BYTES && files.size() <= cores) {
            return of(hadoop, splits.iterator(), options);
        }
        SerializableConfiguration settings = new SerializableConfiguration(hadoop);
        int tasks = (int) Math.min(splits.size(), Math.max(2L * cores, total / size));
        // Only numbers and bytes go through the session's serializer, which may be one that knows no records.
        return read(JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(IntStream.range(0, splits.size()).boxed().toList(), tasks)
                .mapPartitions(some -> List.of(
                                Bytes.of(of(settings.value(), Iterators.map(some, splits::get), options)))
                        .iterator())
                .treeReduce((one, other) -> Bytes.of(read(one).merge(read(other)))));
    }

    private static JsonSurvey read(byte[] bytes) {
        return new Bytes<JsonSurvey>().read(bytes);
    }

    static JsonSurvey of(Configuration hadoop, DataFile file, TextOptions options) throws IOException {
        return of(hadoop, List.of(new Split(file, 0, file.length())).iterator(), options);
    }

    private static JsonSurvey of(Configuration hadoop, Iterator<Split> splits, TextOptions options) throws IOException {
        JsonSurvey survey = new JsonSurvey();
        TaskContext task = TaskContext.get();
        while (splits.hasNext()) {
            Split split = splits.next();
            Location file = Location.of(hadoop, split.file.path());
            long seed = (long) (split.file.partition() + file.path().getName()).hashCode() << 32;
            try (JsonRecords records = new JsonRecords(file, split.start, split.end, options, note -> {})) {
                while (records.next()) {
                    if (task != null) {
                        task.killTaskIfInterrupted();
                    }
                    long lot = new SplittableRandom(seed + records.offset()).nextLong();
                    records.parse(parser -> survey.add(parser, lot));
                }
            }
        }
        return survey;
    }

    private JsonSurvey add(JsonParser parser, long lot) throws IOException {
        Map<String, String> spellings = new HashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            column(name).add(parser, lot);
            String key = folded.computeIfAbsent(name, Names::fold);
            if (!spellings.getOrDefault(key, name).equals(name)) {
                twins.add(key);
            }
            spellings.put(key, name);
        }
        records++;
        return this;
    }

    private Column column(String name) {
        if (columns.size() >= JsonShape.MAX_FIELDS && !columns.containsKey(name)) {
            throw new InvalidInputException(
                    "The JSON objects have more than %,d names, such as '%s'. Save each row as an object of its own, with the columns as its names.",
                    JsonShape.MAX_FIELDS, name);
        }
        return columns.computeIfAbsent(name, key -> new Column());
    }

    private JsonSurvey merge(JsonSurvey other) {
        other.columns.forEach((name, column) -> column(name).merge(column));
        twins.addAll(other.twins);
        records += other.records;
        return this;
    }

    long records() {
        return records;
    }

    /** For each name, its column's. Spellings that differ by case or padding are one, unless a record has both. */
    Map<String, String> names() {
        Map<String, String> first = new HashMap<>();
        Map<String, String> names = new HashMap<>();
        columns.keySet().stream().sorted().forEach(name -> {
            String key = Names.fold(name);
            names.put(name, twins.contains(key) ? name : first.computeIfAbsent(key, unused -> name));
        });
        return names;
    }

    /** In the order of their names, as Spark has them. */
    Map<String, Column> columns() {
        Map<String, Column> merged = new TreeMap<>();
        Map<String, String> names = names();
        columns.forEach((name, column) -> merged.computeIfAbsent(names.getOrDefault(name, name), key -> new Column())
                .merge(column));
        return merged;
    }
}
