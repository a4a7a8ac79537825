package dev.streamfit.manifest.dash;

import dev.streamfit.io.Ebml;
import dev.streamfit.manifest.ByteRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Reads the index of a WebM file (RFC 9559, 5.1.5). */
final class WebmCues {
  static final int CUES = 0x1c53bb6b;

  private static final int CUE_POINT = 0xbb;
  private static final int CUE_TIME = 0xb3;
  private static final int CUE_TRACK_POSITIONS = 0xb7;
  private static final int CUE_CLUSTER_POSITION = 0xf1;
  private static final int DURATION = 0x4489;

  private WebmCues() {}

  /**
   * Each segment runs from one cue's cluster to the next. Fails with {@link
   * IllegalArgumentException} if the cues, which start at {@code cuesOffset}, are malformed.
   */
  static SegmentIndex parse(byte[] init, byte[] cues, long cuesOffset) {
    Ebml segment = Ebml.root(init).child(Ebml.SEGMENT);
    TreeMap<Long, Long> ticksByOffset = new TreeMap<>();
    for (Ebml point : Ebml.root(cues).child(CUES).children(CUE_POINT)) {
      long position = point.child(CUE_TRACK_POSITIONS).child(CUE_CLUSTER_POSITION).asUnsigned();
      ticksByOffset.putIfAbsent(
          segment.contentOffset() + position, point.child(CUE_TIME).asUnsigned());
    }
    if (ticksByOffset.isEmpty()) {
      throw new IllegalArgumentException("no cues");
    }
    long startTicks = ticksByOffset.firstEntry().getValue();
    long lastTicks = ticksByOffset.lastEntry().getValue();
    long durationTicks = Math.round(segment.child(Ebml.INFO).child(DURATION).asFloat());
    // The cues come before or after the clusters. Some files count the duration from zero.
    ticksByOffset.put(
        cuesOffset > ticksByOffset.lastKey()
            ? cuesOffset
            : segment.contentOffset() + segment.declaredBytes(),
        durationTicks > lastTicks ? durationTicks : startTicks + durationTicks);

    List<SegmentIndex.Entry> entries = new ArrayList<>();
    for (Map.Entry<Long, Long> cue : ticksByOffset.headMap(ticksByOffset.lastKey()).entrySet()) {
      Map.Entry<Long, Long> next = ticksByOffset.higherEntry(cue.getKey());
      ByteRange range = new ByteRange(cue.getKey(), next.getKey() - cue.getKey());
      entries.add(new SegmentIndex.Entry(range, Math.max(1, next.getValue() - cue.getValue())));
    }
    return new SegmentIndex(TimeUnit.SECONDS.toNanos(1) / segment.tickNanos(), startTicks, entries);
  }
}
