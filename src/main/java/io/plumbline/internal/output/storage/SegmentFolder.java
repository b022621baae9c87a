package io.plumbline.internal.output.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * A folder that grows by segments, each of some files of data and an index that is written after them. No file is ever
 * changed or renamed, so any number of runs may add and delete segments at once, or be killed at it. A segment that has
 * a whole index is whole, unless it is damaged.
 */
public final class SegmentFolder {
    private static final String INDEX = ".json";
    private static final Pattern FILE = Pattern.compile("(\\d{10}-([0-9a-f-]+))(\\.json|\\.[0-9a-f-]+\\.sketches)");
    private static final int SEQUENCE_DIGITS = 10;
    private static final int LOOKS = 20;

    /** An index is written in one go, so after this long a broken one is not about to be completed. */
    private static final Duration BROKEN = Duration.ofHours(1);

    /** One of a segment's files of data. The names of the components are part of the format. */
    public record Part(String name, long bytes, String crc32c) implements Serializable {}

    /** A whole segment. Later ones have names that sort later. */
    public record Segment(String name, JsonNode manifest, List<Part> parts) {}

    /** Writes a new segment's files, under names from {@link #partName}. */
    public interface Content {
        /** Fills in the index, and returns the files that belong to it. */
        List<Part> write(String segment, ObjectNode manifest) throws IOException;
    }

    private final Location folder;
    private final String format;
    private final int version;
    private final Consumer<String> damage;

    /** By segment, the files at the last look. */
    private final TreeMap<String, Set<String>> files = new TreeMap<>();
    /** An index never changes, so it is fetched once. */
    private final Map<String, Segment> known = new HashMap<>();

    private List<String> names = List.of();

    /** The consumer is told why a segment was given up. */
    public SegmentFolder(Location folder, String format, int version, Consumer<String> damage) {
        this.folder = folder;
        this.format = format;
        this.version = version;
        this.damage = damage;
    }

    public static boolean isSegmentFile(String name) {
        return FILE.matcher(name).matches();
    }

    /** Each attempt at a task needs a name of its own. */
    public static String partName(String segment, String attempt) {
        return segment + "." + attempt + ".sketches";
    }

    /** All that was in the folder at the last look. */
    public List<String> names() {
        return names;
    }

    /** The whole segments, the newest first. It clears away what runs that are over have left unfinished. */
    public List<Segment> look() throws IOException {
        for (int look = 1; ; look++) {
            list();
            List<Segment> whole = new ArrayList<>();
            boolean vanished = false;
            for (String name : List.copyOf(files.keySet())) {
                try {
                    readOrClear(name).ifPresent(whole::add);
                } catch (FileNotFoundException | NoSuchFileException e) {
                    // Another run has merged it into a segment that the list may not have.
                    vanished = true;
                }
            }
            if (!vanished || look == LOOKS) {
                whole.sort(Comparator.comparing(Segment::name).reversed());
                return whole;
            }
        }
    }

    private void list() throws IOException {
        names = folder.allNames();
        files.clear();
        for (String name : names) {
            Matcher parts = FILE.matcher(name);
            if (parts.matches() && RunId.parse(parts.group(2)).isPresent()) {
                files.computeIfAbsent(parts.group(1), segment -> new TreeSet<>())
                        .add(name);
            }
        }
    }

    private Optional<Segment> readOrClear(String name) throws IOException {
        RunId run = RunId.parse(name.substring(SEQUENCE_DIGITS + 1)).orElseThrow();
        // Asked first, because what a run has left is final only once it is over.
        boolean over = run.hasEnded() || isOlder(run.startedMillis(), RunFile.ABANDONED);
        if (!filesOf(name).contains(name + INDEX) && !(over && hasIndex(name))) {
            if (over) {
                delete(name);
            }
            return Optional.empty();
        }
        try {
            Segment segment = known.containsKey(name) ? known.get(name) : read(name);
            // Those of tasks that failed, or ran twice.
            Set<String> spare = new TreeSet<>(filesOf(name));
            remember(segment);
            spare.removeAll(filesOf(name));
            deleteAll(spare);
            return Optional.of(segment);
        } catch (Manifest.Damaged e) {
            Location index = folder.child(name + INDEX);
            if (over || isOlder(index.fs().getFileStatus(index.path()).getModificationTime(), BROKEN)) {
                damage.accept(String.valueOf(e.getMessage()));
                filesOf(name).add(name + INDEX);
                delete(name);
            }
            return Optional.empty();
        }
    }

    /** The list may be older than the index, which must yet be the first file to go. */
    private void remember(Segment segment) {
        Set<String> own = new TreeSet<>(List.of(segment.name + INDEX));
        segment.parts.forEach(part -> own.add(part.name));
        files.put(segment.name, own);
        known.put(segment.name, segment);
    }

    private Segment read(String name) throws IOException {
        JsonNode manifest = Manifest.read(folder.child(name + INDEX), format, version);
        return new Segment(name, manifest, List.of(Manifest.JSON.treeToValue(manifest.path("parts"), Part[].class)));
    }

    private static boolean isOlder(long millis, Duration age) {
        return millis < System.currentTimeMillis() - age.toMillis();
    }

    /** Whether a segment is still part of the folder. One that is deleted loses its index first. */
    public boolean hasIndex(String segment) throws IOException {
        return folder.child(segment + INDEX).exists();
    }

    /** Adds a segment that is newer than all at the last look. */
    public Segment add(Content content) throws IOException {
        long last = files.isEmpty() ? 0 : Long.parseLong(files.lastKey().substring(0, SEQUENCE_DIGITS));
        RunId run = RunId.open();
        String name = String.format(Locale.ROOT, "%010d-%s", last + 1, run);
        try {
            ObjectNode manifest = Manifest.create(format, version);
            List<Part> parts = content.write(name, manifest);
            Manifest.write(folder.child(name + INDEX), manifest.putPOJO("parts", parts));
            Segment segment =
                    new Segment(name, Manifest.JSON.readTree(Manifest.JSON.writeValueAsBytes(manifest)), parts);
            remember(segment);
            return segment;
        } finally {
            run.close();
        }
    }

    /** Deletes a segment, if it can. One that stays, as another user's may, harms nothing. */
    public void delete(String segment) {
        Set<String> data = new TreeSet<>(filesOf(segment));
        if (!data.remove(segment + INDEX) || tryDelete(segment + INDEX)) {
            deleteAll(data);
        }
    }

    /** The same for any files in the folder. */
    public void deleteAll(Collection<String> unwanted) {
        unwanted.forEach(this::tryDelete);
    }

    private boolean tryDelete(String name) {
        try {
            folder.child(name).delete();
            return true;
        } catch (IOException e) {
            LoggerFactory.getLogger(SegmentFolder.class)
                    .warn("Cannot delete {}, which is no longer needed.", folder.child(name));
            return false;
        }
    }

    private Set<String> filesOf(String segment) {
        return files.getOrDefault(segment, Set.of());
    }
}
