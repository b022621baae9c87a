package io.plumbline.internal.data.text;

import com.github.luben.zstd.ZstdDecompressCtx;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Zstandard's frames. The library's own stream ends quietly at a cut near the start of any frame but the first. */
final class ZstdFrames extends BulkStream {
    private final InputStream in;
    private final ZstdDecompressCtx context = new ZstdDecompressCtx();
    private final byte[] transfer = new byte[1 << 16];
    private final ByteBuffer packed = ByteBuffer.allocateDirect(transfer.length).limit(0);
    private final ByteBuffer unpacked = ByteBuffer.allocateDirect(1 << 17).limit(0);
    private boolean betweenFrames = true;

    ZstdFrames(InputStream in) {
        this.in = in;
    }

    @Override
    int fill(byte[] into, int from, int length) throws IOException {
        if (!unpacked.hasRemaining()) {
            if (!packed.hasRemaining()) {
                packed.clear()
                        .put(transfer, 0, in.readNBytes(transfer, 0, transfer.length))
                        .flip();
            }
            boolean exhausted = !packed.hasRemaining();
            if (exhausted && betweenFrames) {
                return -1;
            }
            betweenFrames = context.decompressDirectByteBufferStream(unpacked.clear(), packed);
            if (!unpacked.flip().hasRemaining() && exhausted && !betweenFrames) {
                throw new IOException("The file ends inside a frame");
            }
        }
        int count = Math.min(length, unpacked.remaining());
        unpacked.get(into, from, count);
        return count;
    }

    @Override
    public void close() throws IOException {
        context.close();
        in.close();
    }
}
