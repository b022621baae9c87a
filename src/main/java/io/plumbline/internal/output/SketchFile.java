package io.plumbline.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.output.storage.CheckedFile;
import io.plumbline.internal.output.storage.Manifest;
import io.plumbline.internal.output.storage.SegmentFolder;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A state's file of sketches: records one after another, each after its length. Numbers are big-endian, text is UTF-8,
 * and text and arrays follow their lengths. {@link #encode} has the order of the fields, which is part of the format.
 */
public final class SketchFile {
    /**
     * Some rows of one unit and one group. Several items may be about the same, and then add up.
     *
     * @param unit its position among those of the segment
     * @param group empty without {@code by}, and for the rows that have none
     * @param failure what was wrong with a row of the group; or empty
     * @param levels for each variable, the positions of the levels that the usable rows have
     */
    public record Item(
            int unit, String group, String failure, RowCounts counts, List<int[]> levels, Map<String, Sketch> folds)
            implements Serializable {}

    /** A file that an index names is not there, or not as it was written. */
    public static final class Lost extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Lost(String problem) {
            super(problem, null, false, false);
        }
    }

    private SketchFile() {}

    /** Writes one file of a segment; or none, if it gets no items. */
    public static final class Writer implements Closeable {
        private final Location folder;
        private final String name;
        private final CRC32C crc = new CRC32C();
        private @Nullable DataOutputStream out;
        private long bytes;

        public Writer(Location folder, String segment) {
            this.folder = folder;
            name = SegmentFolder.partName(segment, UUID.randomUUID().toString());
        }

        public void write(Item item) {
            byte[] record = encode(item);
            try {
                if (out == null) {
                    OutputStream file = folder.fs().create(folder.child(name).path(), true);
                    out = new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(file, crc), 1 << 16));
                }
                out.writeInt(record.length);
                out.write(record);
                bytes += Integer.BYTES + (long) record.length;
            } catch (IOException e) {
                throw new UncheckedIOException(
                        "Cannot write in " + folder
                                + ". Check the permissions and the space there, or choose another state. The store says: "
                                + e.getMessage(),
                        e);
            }
        }

        public List<SegmentFolder.Part> finish() throws IOException {
            close();
            return bytes == 0
                    ? List.of()
                    : List.of(new SegmentFolder.Part(name, bytes, Long.toHexString(crc.getValue())));
        }

        @Override
        public void close() throws IOException {
            DataOutputStream open = out;
            out = null;
            if (open != null) {
                open.close();
            }
        }
    }

    /** The items, one at a time, of a file that has passed its checksum. Throws {@link Lost} if it does not. */
    public static Iterator<Item> read(Location folder, SegmentFolder.Part part, Reduction reduction, String kernel) {
        try {
            CheckedFile file = open(folder, part);
            DataInputStream in = new DataInputStream(new BufferedInputStream(file.newStream(), 1 << 16));
            return new Iterator<>() {
                private long left = part.bytes();

                @Override
                public boolean hasNext() {
                    return left > 0;
                }

                @Override
                public Item next() {
                    try {
                        byte[] record = in.readNBytes(in.readInt());
                        left -= Integer.BYTES + (long) record.length;
                        if (left == 0) {
                            file.close();
                        }
                        return decode(record, reduction, kernel);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
            };
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static CheckedFile open(Location folder, SegmentFolder.Part part) throws IOException {
        try {
            return CheckedFile.read(folder.child(part.name()), part.name(), part.crc32c());
        } catch (FileNotFoundException | NoSuchFileException e) {
            throw new Lost(part.name() + " is missing");
        } catch (Manifest.Damaged e) {
            throw new Lost(String.valueOf(e.getMessage()));
        }
    }

    public static byte[] encode(Item item) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(item.unit);
            write(item.group, out);
            write(item.failure, out);
            out.writeLong(item.counts.training());
            out.writeLong(item.counts.dropped());
            out.writeLong(item.counts.zeroWeight());
            out.writeLong(item.counts.heldOut());
            out.writeInt(item.levels.size());
            for (int[] levels : item.levels) {
                out.writeInt(levels.length);
                for (int level : levels) {
                    out.writeInt(level);
                }
            }
            out.writeInt(item.folds.size());
            for (Map.Entry<String, Sketch> fold : item.folds.entrySet()) {
                Sketch.Parts parts = fold.getValue().parts();
                write(fold.getKey(), out);
                out.writeLong(parts.rows());
                out.writeDouble(parts.weight());
                out.writeDouble(parts.logWeight());
                write(parts.shift(), out);
                write(parts.upper(), out);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void write(String text, DataOutputStream out) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static void write(double[] values, DataOutputStream out) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
        bytes.asDoubleBuffer().put(values);
        out.writeInt(values.length);
        out.write(bytes.array());
    }

    /** The kernel is not stored. It is known of a file that this run wrote, and otherwise empty. */
    public static Item decode(byte[] record, Reduction reduction, String kernel) {
        ByteBuffer in = ByteBuffer.wrap(record);
        int unit = in.getInt();
        String group = text(in);
        String failure = text(in);
        RowCounts counts = new RowCounts(in.getLong(), in.getLong(), in.getLong(), in.getLong());
        List<int[]> levels = new ArrayList<>();
        for (int left = in.getInt(); left > 0; left--) {
            int[] own = new int[in.getInt()];
            Arrays.setAll(own, k -> in.getInt());
            levels.add(own);
        }
        Map<String, Sketch> folds = new TreeMap<>();
        for (int left = in.getInt(); left > 0; left--) {
            String fold = text(in);
            Sketch.Parts parts =
                    new Sketch.Parts(in.getLong(), in.getDouble(), in.getDouble(), doubles(in), doubles(in));
            folds.put(fold, Sketch.restore(reduction, parts, kernel));
        }
        return new Item(unit, group, failure, counts, levels, folds);
    }

    private static String text(ByteBuffer in) {
        byte[] bytes = new byte[in.getInt()];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    private static double[] doubles(ByteBuffer in) {
        double[] values = new double[in.getInt()];
        Arrays.setAll(values, k -> in.getDouble());
        return values;
    }
}
