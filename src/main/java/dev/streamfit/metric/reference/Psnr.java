package dev.streamfit.metric.reference;

import dev.streamfit.metric.Decibels;
import dev.streamfit.picture.Plane;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Arrays;

/**
 * Peak signal-to-noise ratio in dB; 100 for identical planes. HotSpot vectorises loops over ints
 * but not over bytes, so four samples share an int.
 */
public final class Psnr implements FrameMetric {
  private static final int INTS_PER_RUN = 1024;

  /** This many runs of squared errors cannot overflow an int. */
  private static final int RUNS_PER_SUM = 4096;

  private final int[] referenceRun = new int[INTS_PER_RUN];
  private final int[] distortedRun = new int[INTS_PER_RUN];
  private final int[] sums = new int[INTS_PER_RUN];

  @Override
  public double score(Plane reference, Plane distorted) {
    IntBuffer one =
        ByteBuffer.wrap(reference.samples()).order(ByteOrder.nativeOrder()).asIntBuffer();
    IntBuffer other =
        ByteBuffer.wrap(distorted.samples()).order(ByteOrder.nativeOrder()).asIntBuffer();
    long squares = 0;
    while (one.remaining() >= INTS_PER_RUN) {
      Arrays.fill(sums, 0);
      for (int run = 0; run < RUNS_PER_SUM && one.remaining() >= INTS_PER_RUN; run++) {
        one.get(referenceRun);
        other.get(distortedRun);
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
          addSquaredErrors(sums, referenceRun, distortedRun, shift);
        }
      }
      for (int sum : sums) {
        squares += sum;
      }
    }
    int count = reference.samples().length;
    for (int at = Integer.BYTES * one.position(); at < count; at++) {
      int error = (reference.samples()[at] & 0xff) - (distorted.samples()[at] & 0xff);
      squares += (long) error * error;
    }
    return Decibels.ofError(squares / (255.0 * 255 * count));
  }

  private static void addSquaredErrors(int[] sums, int[] first, int[] second, int shift) {
    for (int at = 0; at < sums.length; at++) {
      int error = ((first[at] >>> shift) & 0xff) - ((second[at] >>> shift) & 0xff);
      sums[at] += error * error;
    }
  }
}
