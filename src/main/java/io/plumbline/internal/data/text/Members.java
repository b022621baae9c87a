package io.plumbline.internal.data.text;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4FrameInputStream;
import net.jpountz.xxhash.XXHashFactory;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.io.EndianUtils;

/** The contents of compressed members that follow one another, as {@code cat} and parallel compressors leave them. */
final class Members extends BulkStream {
    /** Reads one member, and leaves the stream just past it. */
    interface Decoder {
        InputStream open(InputStream in) throws IOException;
    }

    private final InputStream in;
    private final Decoder decoder;
    private final boolean padded;
    private InputStream member = InputStream.nullInputStream();

    Members(InputStream in, Decoder decoder) {
        this(in, decoder, true);
    }

    /**
     * Reads to the true end of a stream that supports marks.
     *
     * @param padded whether zeros may follow a member, as they do on block devices
     */
    Members(InputStream in, Decoder decoder, boolean padded) {
        this.in = in;
        this.decoder = decoder;
        this.padded = padded;
    }

    /** One frame of the lz4 tool. */
    static InputStream lz4(InputStream packed) throws IOException {
        packed.mark(5);
        boolean skippable = EndianUtils.readSwappedInteger(packed) >>> 4 == 0x184D2A5;
        if (skippable) {
            packed.skipNBytes(EndianUtils.readSwappedUnsignedInteger(packed));
            return InputStream.nullInputStream();
        }
        boolean independentBlocks = (packed.read() & 0x20) != 0;
        packed.reset();
        // The first is much the faster, but cannot read blocks that refer to earlier ones.
        return independentBlocks
                ? new LZ4FrameInputStream(
                        packed,
                        LZ4Factory.safeInstance().safeDecompressor(),
                        XXHashFactory.safeInstance().hash32(),
                        true)
                : new FramedLZ4CompressorInputStream(packed);
    }

    /** One zlib stream, which is what Hadoop calls deflate. */
    static InputStream zlib(InputStream packed) {
        return new InflaterInputStream(packed) {
            @Override
            protected void fill() throws IOException {
                in.mark(buf.length);
                super.fill();
            }

            /** Gives back what was read beyond the member. */
            @Override
            public void close() throws IOException {
                if (inf.finished()) {
                    in.reset();
                    in.skipNBytes(len - inf.getRemaining());
                }
                super.close();
            }
        };
    }

    @Override
    int fill(byte[] into, int from, int length) throws IOException {
        int count = member.read(into, from, length);
        if (count >= 0) {
            return count;
        }
        closeMember();
        int first;
        do {
            in.mark(1);
            first = in.read();
        } while (padded && first == 0);
        if (first < 0) {
            return -1;
        }
        in.reset();
        member = decoder.open(new Unending(in));
        return 0;
    }

    private void closeMember() throws IOException {
        member.close();
        member = InputStream.nullInputStream();
    }

    @Override
    public void close() throws IOException {
        try (in) {
            closeMember();
        }
    }

    /** A member marks its own end, so one that meets the end of the file was cut, whatever its decoder makes of that. */
    private static final class Unending extends FilterInputStream {
        Unending(InputStream in) {
            super(in);
        }

        @Override
        public int read() throws IOException {
            return present(in.read());
        }

        @Override
        public int read(byte[] into, int from, int length) throws IOException {
            return present(in.read(into, from, length));
        }

        private static int present(int result) throws EOFException {
            if (result < 0) {
                throw new EOFException("The file ends inside a member");
            }
            return result;
        }

        /** The next member needs the stream. */
        @Override
        public void close() {}
    }
}
