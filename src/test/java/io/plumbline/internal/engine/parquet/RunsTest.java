package io.plumbline.internal.engine.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.junit.jupiter.api.Test;

class RunsTest {
    @Test
    void readsWhatParquetWritesInAnySteps() throws IOException {
        Random random = new Random(1);
        for (int trial = 0; trial < 660; trial++) {
            int width = trial % 33;
            int[] values = new int[random.nextInt(2000)];
            var encoder = new RunLengthBitPackingHybridEncoder(width, 64, 1 << 16, new HeapByteBufferAllocator());
            double repeats = random.nextDouble();
            for (int i = 0; i < values.length; i++) {
                values[i] = i > 0 && random.nextDouble() < repeats ? values[i - 1] : (int) random.nextLong(1L << width);
                encoder.writeInt(values[i]);
            }
            var bytes = new ByteArrayOutputStream();
            encoder.toBytes().writeAllTo(bytes);
            Runs runs = new Runs(ByteBuffer.wrap(bytes.toByteArray()), width);

            int[] read = new int[values.length];
            for (int at = 0, step; at < read.length; at += step) {
                step = 1 + random.nextInt(Math.min(40, read.length - at));
                if (runs.skips(1, step)) {
                    Arrays.fill(read, at, at + step, 1);
                } else {
                    runs.read(read, at, step);
                }
            }
            assertThat(read).isEqualTo(values);
        }
    }

    /** Whatever it gives must not depend on the bytes around its own. */
    @Test
    void randomBytesGiveValuesOrDamageAndNothingElse() {
        Random random = new Random(2);
        int damaged = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            byte[] own = new byte[random.nextInt(60)];
            random.nextBytes(own);
            byte[] around = new byte[own.length + 20];
            random.nextBytes(around);
            System.arraycopy(own, 0, around, 10, own.length);
            int width = random.nextInt(-1, 34);
            int count = random.nextInt(100);

            String alone = outcome(ByteBuffer.wrap(own), width, count);
            assertThat(outcome(ByteBuffer.wrap(around).slice(10, own.length), width, count))
                    .isEqualTo(alone);
            damaged += alone.startsWith("[") ? 0 : 1;
        }
        assertThat(damaged).isBetween(2_000, 18_000);
    }

    private static String outcome(ByteBuffer bytes, int width, int count) {
        try {
            int[] values = new int[count];
            new Runs(bytes, width).read(values, 0, count);
            return Arrays.toString(values);
        } catch (Damage damage) {
            return damage.getMessage();
        }
    }
}
