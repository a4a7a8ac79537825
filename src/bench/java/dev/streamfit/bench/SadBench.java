package dev.streamfit.bench;

import dev.streamfit.rate.analysis.PackedSamples;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * Stage one's hottest loop, three ways: once compiled, and for the first 200,000 calls of a fresh
 * JVM.
 */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 2, time = 1)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class SadBench {
  private static final int STRIDE = 640;

  private final byte[] block = new byte[256];
  private final byte[] plane = new byte[17 * STRIDE];

  public SadBench() {
    new Random(1).nextBytes(block);
    new Random(2).nextBytes(plane);
  }

  public static void main(String[] args) throws RunnerException {
    new Runner(
            new OptionsBuilder().include(SadBench.class.getName()).mode(Mode.AverageTime).build())
        .run();
    new Runner(
            new OptionsBuilder()
                .include(SadBench.class.getName())
                .mode(Mode.SingleShotTime)
                .warmupIterations(0)
                .measurementIterations(1)
                .measurementBatchSize(200_000)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(3)
                .build())
        .run();
  }

  @Benchmark
  public int scalar() {
    int sum = 0;
    for (int row = 0; row < 16; row++) {
      for (int x = 0; x < 16; x++) {
        sum += Math.abs((block[16 * row + x] & 0xff) - (plane[3 + row * STRIDE + x] & 0xff));
      }
    }
    return sum;
  }

  @Benchmark
  public int packed() {
    return PackedSamples.sad(block, plane, 3, STRIDE, Integer.MAX_VALUE);
  }

  @Benchmark
  public int vector() {
    return VectorSad.of(block, plane);
  }

  /** Apart, so that the class above loads without the incubator module. */
  private static final class VectorSad {
    static int of(byte[] block, byte[] plane) {
      ShortVector sums = ShortVector.zero(ShortVector.SPECIES_128);
      for (int row = 0; row < 16; row++) {
        // Flipping the top bit makes the signed comparisons order unsigned samples.
        ByteVector a =
            ByteVector.fromArray(ByteVector.SPECIES_128, block, 16 * row)
                .lanewise(VectorOperators.XOR, (byte) 0x80);
        ByteVector b =
            ByteVector.fromArray(ByteVector.SPECIES_128, plane, 3 + row * STRIDE)
                .lanewise(VectorOperators.XOR, (byte) 0x80);
        ShortVector pairs = a.max(b).sub(a.min(b)).reinterpretAsShorts();
        sums = sums.add(pairs.and((short) 0xff)).add(pairs.lanewise(VectorOperators.LSHR, 8));
      }
      return sums.reduceLanes(VectorOperators.ADD) & 0xffff;
    }
  }
}
