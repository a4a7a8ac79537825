package dev.streamfit.metric.blind;

import dev.streamfit.picture.Plane;
import java.util.function.IntFunction;

/**
 * Morais's correlation-based packet-loss detector, section 3.1. One pixel from each block makes a
 * subsampled picture. Those from the two sides of the borders correlate less where blocks are lost.
 */
final class CorrelationLossFeatures {
  private static final int[] BLOCK_SIDES = {8, 16, 32};

  /** Stabilises the ratios for noise, whose peaks are near 0. */
  private static final double FLOOR = 0.01;

  private CorrelationLossFeatures() {}

  static void measure(Plane frame, BlindFeatures out) {
    for (int side : BLOCK_SIDES) {
      Peaks vertical = peaks(frame, side, true);
      Peaks horizontal = peaks(frame, side, false);
      // Eq. 3.5 compares the directions; eq. 2.24, inside the blocks with across their borders.
      double intra = vertical.intra + horizontal.intra;
      double inter = vertical.inter + horizontal.inter;
      out.add(
          "bloc_" + side,
          (vertical.intra + vertical.inter + FLOOR)
              / (horizontal.intra + horizontal.inter + FLOOR));
      out.add("intra_inter_" + side, (intra + FLOOR) / (inter + FLOOR));
    }
  }

  /** The correlation inside the blocks and across their borders: eq. 3.1 to 3.4. */
  private record Peaks(double intra, double inter) {}

  private static Peaks peaks(Plane frame, int side, boolean verticalBorders) {
    int columns = frame.width() / side - 1;
    int rows = frame.height() / side - 1;
    if (Math.min(columns, rows) < 2) {
      return new Peaks(1, 1);
    }
    IntFunction<Spectrum> pastBorder =
        step -> {
          int left = verticalBorders ? side + step : side / 2;
          int top = verticalBorders ? side / 2 : side + step;
          return Spectrum.of(columns, rows, (x, y) -> frame.at(left + x * side, top + y * side));
        };
    Spectrum first = pastBorder.apply(0);
    return new Peaks(
        first.phaseCorrelation(pastBorder.apply(1)), first.phaseCorrelation(pastBorder.apply(-1)));
  }
}
