package dev.streamfit.abr;

import java.util.List;

/** Adobe's OSMF, which goes by the last download alone. */
record Osmf(AbrLadder ladder) implements AbrAlgorithm {
  @Override
  public int nextLevel(List<SegmentDownload> past, double bufferSeconds) {
    SegmentDownload last = AbrAlgorithm.last(past);
    double playedOverFetched = last.durationSeconds() / Math.max(1e-6, last.transferSeconds());
    return ladder.highestBelow(playedOverFetched * ladder.kbps(last.level()));
  }
}
