package io.plumbline.internal.data.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/**
 * Internal. Opens a file that may be compressed. Every member of it is read, and one that is damaged or cut short is an
 * {@link InvalidInputException}: the JDK's gzip and Hadoop's block codecs both take that for the end of the data.
 */
public enum Compression {
    NONE,
    GZIP,
    BZIP2,
    XZ,
    ZSTD,
    LZ4,
    DEFLATE,
    HADOOP_LZ4,
    HADOOP_SNAPPY;

    private static final int MAGIC = 10;
    private static final int XZ_MEMORY_KB = 256 << 10;

    /** The bytes of a file, unpacked if they are packed. */
    public static InputStream open(Location file) throws IOException {
        return open(file.fs().open(file.path()), file.toString());
    }

    /** The same for a stream at the start of a file, which the result closes. */
    public static InputStream open(InputStream in, String file) throws IOException {
        Source source = new Source(in);
        InputStream buffered = new BufferedInputStream(source, 1 << 16);
        try {
            buffered.mark(MAGIC);
            Compression compression = of(buffered.readNBytes(MAGIC), file);
            buffered.reset();
            return compression == NONE ? buffered : new Unpacked(compression, buffered, source, file);
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** How a file is packed. */
    public static Compression of(Location file) throws IOException {
        try (InputStream in = file.fs().open(file.path())) {
            return of(in.readNBytes(MAGIC), file.toString());
        }
    }

    /** By the first bytes; and by the name for Hadoop's codecs, which leave no mark. */
    private static Compression of(byte[] start, String file) {
        String magic = HexFormat.of().formatHex(start);
        String name = file.toLowerCase(Locale.ROOT);
        if (magic.startsWith("1f8b")) {
            return GZIP;
        } else if (magic.matches("425a683.(314159265359|177245385090)")
                || (magic.startsWith("425a") && name.endsWith(".bz2"))) {
            return BZIP2;
        } else if (magic.startsWith("fd377a58")) {
            return XZ;
        } else if (magic.matches("5.2a4d18.*")) {
            // A skippable frame, which the two formats share.
            return name.endsWith(".lz4") ? LZ4 : ZSTD;
        } else if (magic.startsWith("28b52ffd")) {
            return ZSTD;
        } else if (magic.startsWith("04224d18")) {
            return LZ4;
        } else if (name.endsWith(".deflate") && magic.matches("78(01|5e|9c|da).*")) {
            return DEFLATE;
        } else if (magic.matches("0[0-8].*")) {
            return name.endsWith(".lz4") ? HADOOP_LZ4 : name.endsWith(".snappy") ? HADOOP_SNAPPY : NONE;
        }
        return NONE;
    }

    private InputStream decoder(InputStream in) throws IOException {
        return switch (this) {
            case NONE -> in;
            case GZIP -> new Members(in, GzipCompressorInputStream::new);
            case BZIP2 -> new Members(in, BZip2CompressorInputStream::new);
            case XZ -> new XZInputStream(in, XZ_MEMORY_KB);
            case ZSTD -> new ZstdFrames(in);
            case LZ4 -> new Members(in, Members::lz4);
            case DEFLATE -> new Members(in, Members::zlib);
            case HADOOP_LZ4 -> new Members(in, HadoopBlock::lz4, false);
            case HADOOP_SNAPPY -> new Members(in, HadoopBlock::snappy, false);
        };
    }

    /** Remembers a failure of the store, which a retry may cure and which is no fault of the file. */
    private static final class Source extends FilterInputStream {
        private boolean failed;

        Source(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int from, int length) throws IOException {
            failed = true;
            int count = in.read(into, from, length);
            failed = false;
            return count;
        }

        /** Stores answer this as they like, so nothing may depend on it. */
        @Override
        public int available() {
            return 0;
        }
    }

    private static final class Unpacked extends BulkStream {
        private final Compression compression;
        private final InputStream packed;
        private final Source source;
        private final String file;
        private @Nullable InputStream decoder;

        Unpacked(Compression compression, InputStream packed, Source source, String file) {
            this.compression = compression;
            this.packed = packed;
            this.source = source;
            this.file = file;
        }

        @Override
        int fill(byte[] into, int from, int length) throws IOException {
            try {
                if (decoder == null) {
                    decoder = compression.decoder(packed);
                }
                return decoder.read(into, from, length);
            } catch (IOException | RuntimeException e) {
                if (source.failed) {
                    throw e;
                }
                String format = compression.name().toLowerCase(Locale.ROOT).replace("hadoop_", "Hadoop's ");
                throw (String.valueOf(e.getMessage()).contains("memory")
                                ? new InvalidInputException(
                                        "%s needs too much memory to unpack (%s). Unpack it, or pack it with the default settings.",
                                        file, format)
                                : new InvalidInputException(
                                        "%s is damaged or cut short: it does not unpack as %s. Fetch it again.",
                                        file, format))
                        .because(e);
            }
        }

        @Override
        public void close() throws IOException {
            try (packed) {
                Objects.requireNonNullElse(decoder, packed).close();
            }
        }
    }
}
