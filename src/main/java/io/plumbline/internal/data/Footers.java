package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.engine.spark.ParquetFooter;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;

/** The footers of some Parquet files, of which none is read twice. */
final class Footers {
    private static final int SAMPLE = 16;
    private static final int THREADS = 32;

    /** With more changes of schema than this, files do not come in runs of one schema. */
    private static final int MAX_CHANGES = 8;

    private final Configuration hadoop;
    private final ParquetFooter.Reader reader;
    private final List<DataFile> files;
    private final boolean skipsCorrupt;
    private final boolean skipsMissing;

    /** By the file's position. Nothing for one that is skipped. */
    private final NavigableMap<Integer, Optional<ParquetFooter>> known = new TreeMap<>();

    Footers(SparkSession spark, Configuration hadoop, List<DataFile> files, Map<String, String> options) {
        this.hadoop = hadoop;
        this.files = files;
        reader = new ParquetFooter.Reader(spark, hadoop);
        skipsCorrupt = isSet(spark, options, "ignoreCorruptFiles");
        skipsMissing = isSet(spark, options, "ignoreMissingFiles");
    }

    private static boolean isSet(SparkSession spark, Map<String, String> options, String name) {
        return Boolean.parseBoolean(options.entrySet().stream()
                .filter(option -> option.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseGet(() -> spark.conf().get("spark.sql.files." + name)));
    }

    /** Reads a few that are evenly spread, and then halves each gap in which the schema changes. */
    void readSample() {
        // A scan that skips corrupt files would also skip one that proves a guess wrong.
        if (files.size() <= SAMPLE || skipsCorrupt || skipsMissing) {
            readAll();
            return;
        }
        List<Integer> next = IntStream.range(0, SAMPLE)
                .mapToObj(k -> (int) ((long) k * (files.size() - 1) / (SAMPLE - 1)))
                .toList();
        while (!next.isEmpty()) {
            read(next);
            List<Integer> changes = known.tailMap(0, false).keySet().stream()
                    .filter(at -> !guess(at)
                            .map(ParquetFooter::layout)
                            .equals(guess(at - 1).map(ParquetFooter::layout)))
                    .toList();
            if (changes.size() > MAX_CHANGES) {
                readAll();
                return;
            }
            next = changes.stream()
                    .filter(at -> !known.containsKey(at - 1))
                    .map(at -> (Objects.requireNonNull(known.lowerKey(at)) + at) >>> 1)
                    .toList();
        }
    }

    void readAll() {
        read(IntStream.range(0, files.size()).boxed().toList());
    }

    boolean isComplete() {
        return known.size() == files.size();
    }

    /** Each file's footer or, if that was not read, the one before it. */
    Map<DataFile, ParquetFooter> byFile() {
        Map<DataFile, ParquetFooter> footers = new LinkedHashMap<>();
        IntStream.range(0, files.size())
                .forEach(at -> guess(at).ifPresent(footer -> footers.put(files.get(at), footer)));
        return footers;
    }

    private Optional<ParquetFooter> guess(int at) {
        return Objects.requireNonNull(known.floorEntry(at)).getValue();
    }

    private void read(List<Integer> positions) {
        List<Integer> wanted =
                positions.stream().filter(at -> !known.containsKey(at)).toList();
        List<Optional<ParquetFooter>> footers =
                inParallel(wanted.stream().map(files::get).toList(), this::read);
        IntStream.range(0, wanted.size()).forEach(k -> known.put(wanted.get(k), footers.get(k)));
    }

    /** A store answers slowly, but many requests at once. */
    static <T> List<T> inParallel(List<DataFile> files, Function<DataFile, T> read) {
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            List<CompletableFuture<T>> results = files.stream()
                    .map(file -> CompletableFuture.supplyAsync(() -> read.apply(file), threads))
                    .toList();
            return results.stream().map(CompletableFuture::join).toList();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            threads.shutdownNow();
        }
    }

    private Optional<ParquetFooter> read(DataFile file) {
        try {
            return Optional.of(reader.read(file));
        } catch (IOException | RuntimeException e) {
            if (e instanceof FileNotFoundException ? skipsMissing : skipsCorrupt) {
                return Optional.empty();
            } else if (String.valueOf(e.getMessage()).matches("(?s).*(is not a Parquet file|corrupted file).*")) {
                throw new InvalidInputException(
                                "%s is not a Parquet file, or is cut short. Replace it, or leave it out with data.options.pathGlobFilter.",
                                Location.of(hadoop, file.path()))
                        .because(e);
            }
            throw Failures.explain(e, "The data");
        }
    }
}
