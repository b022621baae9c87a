package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.plumbline.error.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

class CompressionTest {
    private static byte[] pack(String name, String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out =
                switch (name) {
                    case "a.gz" -> new GZIPOutputStream(bytes);
                    case "a.xz" -> new XZOutputStream(bytes, new LZMA2Options(0));
                    case "a.zst" -> new ZstdOutputStream(bytes);
                    case "a.lz4" -> new LZ4FrameOutputStream(bytes, LZ4FrameOutputStream.BLOCKSIZE.SIZE_64KB);
                    default ->
                        new CompressionCodecFactory(new Configuration())
                                .getCodec(new org.apache.hadoop.fs.Path(name))
                                .createOutputStream(bytes);
                }) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    /** Through a stream like a cloud store's: it comes in drops, and never says that more is there. */
    private static String unpack(String name, byte[] bytes) throws IOException {
        InputStream store = new FilterInputStream(new ByteArrayInputStream(bytes)) {
            @Override
            public int available() {
                return 0;
            }

            @Override
            public int read(byte[] into, int from, int length) throws IOException {
                return in.read(into, from, Math.min(length, 1 + in.available() % 7));
            }
        };
        try (InputStream in = Compression.open(store, name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static String numbers(int count) {
        return new Random(count).ints(count).mapToObj(i -> i + "\n").collect(joining());
    }

    @ParameterizedTest
    @ValueSource(strings = {"a.gz", "a.xz", "a.zst", "a.lz4", "h.bz2", "h.deflate", "h.lz4", "h.snappy"})
    void readsEveryMemberAndRefusesEveryCut(String name) throws IOException {
        String large = numbers(30_000);
        assertThat(unpack(name, join(pack(name, "x\n"), pack(name, ""), pack(name, large), pack(name, "1\n"))))
                .isEqualTo("x\n" + large + "1\n");

        byte[] first = pack(name, numbers(9));
        byte[] both = join(first, pack(name, numbers(8)));
        for (int length = 4; length < both.length; length++) {
            byte[] cut = Arrays.copyOf(both, length);
            // A cut between members leaves a sound file.
            if (length != first.length) {
                assertThatThrownBy(() -> unpack(name, cut), "cut at %d of %d", length, first.length)
                        .isInstanceOf(InvalidInputException.class)
                        .hasMessageContainingAll(name, "cut short");
            }
        }
    }

    @Test
    void goesByTheContentsAndAllowsPadding() throws IOException {
        assertThat(unpack("a.csv", join(pack("a.gz", "x\n"), new byte[500]))).isEqualTo("x\n");
        assertThat(unpack("a.csv", pack("a.zst", "x\n"))).isEqualTo("x\n");
        assertThat(unpack("a.lz4", "x\n1\n".getBytes(UTF_8))).isEqualTo("x\n1\n");
    }

    @Test
    void doesNotBlameTheFileForAFailureOfTheStore() throws IOException {
        IOException reset = new IOException("Connection reset");
        try (InputStream in = Compression.open(
                new SequenceInputStream(new ByteArrayInputStream(pack("a.gz", numbers(50)), 0, 40), new BulkStream() {
                    @Override
                    int fill(byte[] into, int from, int length) throws IOException {
                        throw reset;
                    }
                }),
                "a.gz")) {
            assertThatThrownBy(in::readAllBytes).isSameAs(reset);
        }
    }
}
