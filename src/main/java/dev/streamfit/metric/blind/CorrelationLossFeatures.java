package dev.streamfit.metric.blind;

import dev.streamfit.picture.Plane;
import java.util.function.IntFunction;

/**
 * Morais's correlation detector, section 3.1. One pixel of each block makes a small picture. Those
 * from the two sides of a block's border stop resembling each other where blocks are lost.
 */
final class CorrelationLossFeatures {
  private static final int[] BLOCK_SIDES = {8, 16, 32};

  /** Keeps the ratios of noise, whose peaks are near 0, steady. */
  private static final double FLOOR = 0.01;

  private CorrelationLossFeatures() {}

  static void measure(Plane frame, BlindFeatures out) {
    for (int side : BLOCK_SIDES) {
      int columns = frame.width() / side - 1;
      int rows = frame.height() / side - 1;
      double[] vertical = {1, 1};
      double[] horizontal = {1, 1};
      if (Math.min(columns, rows) >= 2) {
        vertical =
            peaks(
                step ->
                    Spectrum.of(
                        columns,
                        rows,
                        (x, y) -> frame.at((x + 1) * side + step, y * side + side / 2)));
        horizontal =
            peaks(
                step ->
                    Spectrum.of(
                        columns,
                        rows,
                        (x, y) -> frame.at(x * side + side / 2, (y + 1) * side + step)));
      }
      // Eq. 3.5 sets the directions against each other; eq. 2.24, inside against across.
      out.add(
          "bloc_" + side,
          (vertical[0] + vertical[1] + FLOOR) / (horizontal[0] + horizontal[1] + FLOOR));
      out.add(
          "intra_inter_" + side,
          (vertical[0] + horizontal[0] + FLOOR) / (vertical[1] + horizontal[1] + FLOOR));
    }
  }

  /** The correlation inside the blocks and across their borders: eq. 3.1 to 3.4. */
  private static double[] peaks(IntFunction<Spectrum> pastBorder) {
    Spectrum first = pastBorder.apply(0);
    return new double[] {
      first.phaseCorrelation(pastBorder.apply(1)), first.phaseCorrelation(pastBorder.apply(-1))
    };
  }
}
