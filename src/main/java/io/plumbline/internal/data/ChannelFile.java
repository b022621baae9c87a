package io.plumbline.internal.data;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;

/** A channel, which the caller closes, as Parquet's input. Spark 3.5's Parquet has none that does without Hadoop. */
public record ChannelFile(SeekableByteChannel content) implements InputFile {
    @Override
    public long getLength() throws IOException {
        return content.size();
    }

    /** From the start. Streams share a position, so only the latest may be used. */
    @Override
    public SeekableInputStream newStream() throws IOException {
        return new DelegatingSeekableInputStream(Channels.newInputStream(content.position(0))) {
            @Override
            public long getPos() throws IOException {
                return content.position();
            }

            @Override
            public void seek(long position) throws IOException {
                content.position(position);
            }

            @Override
            public void close() {}
        };
    }
}
