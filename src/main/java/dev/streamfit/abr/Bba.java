package dev.streamfit.abr;

import java.util.List;

/** The buffer-based algorithm of Huang et al., with a linear map from buffer to rate. */
record Bba(AbrLadder ladder, double maxBufferSeconds) implements AbrAlgorithm {
  // The map rises from the lowest rate to the highest between these shares of the buffer.
  private static final double RESERVOIR_SHARE = 0.375;
  private static final double FULL_SHARE = 0.9;

  @Override
  public int nextLevel(List<SegmentDownload> past, double bufferSeconds) {
    int top = ladder.rungs().size() - 1;
    double intoCushion =
        (bufferSeconds / maxBufferSeconds - RESERVOIR_SHARE) / (FULL_SHARE - RESERVOIR_SHARE);
    if (intoCushion <= 0 || intoCushion >= 1) {
      return intoCushion <= 0 ? 0 : top;
    }
    double mappedKbps = ladder.kbps(0) + intoCushion * (ladder.kbps(top) - ladder.kbps(0));
    // The rate stays until the map passes a neighbouring one.
    int current = AbrAlgorithm.last(past).level();
    int below = ladder.highestBelow(mappedKbps);
    return below >= current ? below : below + 1;
  }
}
