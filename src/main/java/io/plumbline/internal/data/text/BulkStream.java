package io.plumbline.internal.data.text;

import java.io.IOException;
import java.io.InputStream;

/** A stream that is defined by its bulk read. */
abstract class BulkStream extends InputStream {
    /** Reads up to a positive number of bytes, and returns how many; or -1 at the end. */
    abstract int fill(byte[] into, int from, int length) throws IOException;

    @Override
    public final int read(byte[] into, int from, int length) throws IOException {
        int count = 0;
        while (count == 0 && length > 0) {
            count = fill(into, from, length);
        }
        return count;
    }

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }
}
