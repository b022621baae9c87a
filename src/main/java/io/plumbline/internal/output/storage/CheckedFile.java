package io.plumbline.internal.output.storage;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.ChannelFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;

/** A private copy of a file that has passed its checksum. The file itself may be replaced at any moment. */
public final class CheckedFile implements InputFile, Closeable {
    /** A longer file goes to the temporary folder. */
    private static final int IN_MEMORY = 32 << 20;

    private final SeekableByteChannel content;

    private CheckedFile(SeekableByteChannel content) {
        this.content = content;
    }

    /** Copies a file and checks it. A message calls it by the given name. */
    public static CheckedFile read(Location file, String name, String checksum) throws IOException {
        try (InputStream in = file.fs().open(file.path())) {
            byte[] start = in.readNBytes(IN_MEMORY);
            CheckedFile copy = new CheckedFile(
                    start.length < IN_MEMORY
                            ? new SeekableInMemoryByteChannel()
                            : Files.newByteChannel(
                                    Files.createTempFile("plumbline", null), READ, WRITE, DELETE_ON_CLOSE));
            try {
                OutputStream out = Channels.newOutputStream(copy.content);
                out.write(start);
                in.transferTo(out);
                if (!Manifest.checksum(copy.newStream()).equals(checksum)) {
                    throw new Manifest.Damaged(name + " was changed after it was written");
                }
                return copy;
            } catch (IOException e) {
                copy.close();
                throw e;
            }
        }
    }

    void copyTo(Location file) throws IOException {
        try (OutputStream out = file.fs().create(file.path(), true)) {
            newStream().transferTo(out);
        }
    }

    @Override
    public long getLength() throws IOException {
        return content.size();
    }

    /** From the start. Streams share a position, so only the latest may be used. */
    @Override
    public SeekableInputStream newStream() throws IOException {
        return new ChannelFile(content).newStream();
    }

    @Override
    public void close() throws IOException {
        content.close();
    }
}
