package io.plumbline.internal.numeric;

import dev.ludovic.netlib.blas.NativeBLAS;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One block of 1,024 rows through each kernel. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgs = "--add-modules=jdk.incubator.vector")
public class KernelBenchmark {
    private static final int ROWS = 1024;

    @Param({"22", "92", "502"})
    public int width;

    private Matrix block;
    private Matrix result;

    @Setup
    public void fill() {
        block = new Matrix(ROWS + 8, width);
        Random random = new Random(1);
        Arrays.setAll(block.data(), i -> random.nextGaussian());
        result = new Matrix(width, width);
    }

    @Benchmark
    public void gramVector() {
        Blas.addCrossProduct(block, ROWS, result);
    }

    @Benchmark
    @Fork(value = 1, jvmArgs = "-XX:+UseParallelGC")
    public void gramPlainJava() {
        Blas.addCrossProduct(block, ROWS, result);
    }

    /** Whatever libblas the system has, for comparison. */
    @Benchmark
    public void gramNative() {
        NativeBLAS.getInstance().dsyrk("U", "T", width, ROWS, 1, block.data(), block.rows(), 1, result.data(), width);
    }

    @Benchmark
    public void tsqrVector() {
        Householder.update(result, block.copy(), ROWS);
    }
}
