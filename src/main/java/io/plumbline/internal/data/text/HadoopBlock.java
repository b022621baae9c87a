package io.plumbline.internal.data.text;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import net.jpountz.lz4.LZ4Factory;
import org.xerial.snappy.Snappy;

/** One block of Hadoop's lz4 or snappy codec: its unpacked length, and then chunks that each follow their packed length. */
final class HadoopBlock extends BulkStream {
    /** Hadoop's chunks are of 256 KB, unless it is told otherwise. */
    private static final int MAX_CHUNK = 64 << 20;

    private interface Codec {
        int unpack(byte[] packed, byte[] into) throws IOException;
    }

    private final DataInputStream in;
    private final Codec codec;
    private final byte[] chunk;
    private int remaining;
    private int cursor;
    private int filled;

    private HadoopBlock(InputStream in, Codec codec) throws IOException {
        this.in = new DataInputStream(in);
        this.codec = codec;
        remaining = this.in.readInt();
        require(remaining >= 0);
        chunk = new byte[Math.min(remaining, MAX_CHUNK)];
    }

    static InputStream lz4(InputStream in) throws IOException {
        return new HadoopBlock(
                in,
                (packed, into) -> LZ4Factory.safeInstance().safeDecompressor().decompress(packed, into));
    }

    static InputStream snappy(InputStream in) throws IOException {
        return new HadoopBlock(in, (packed, into) -> {
            int length = Snappy.uncompressedLength(packed);
            require(length >= 0 && length <= into.length);
            return Snappy.uncompress(packed, 0, packed.length, into, 0);
        });
    }

    @Override
    int fill(byte[] into, int from, int length) throws IOException {
        if (cursor == filled) {
            if (remaining == 0) {
                return -1;
            }
            int size = in.readInt();
            require(size > 0 && size <= MAX_CHUNK);
            byte[] packed = in.readNBytes(size);
            require(packed.length == size);
            cursor = 0;
            filled = codec.unpack(packed, chunk);
            remaining -= filled;
            require(remaining >= 0);
        }
        int count = Math.min(length, filled - cursor);
        System.arraycopy(chunk, cursor, into, from, count);
        cursor += count;
        return count;
    }

    private static void require(boolean sound) throws IOException {
        if (!sound) {
            throw new IOException("A length in a block does not match its contents");
        }
    }
}
