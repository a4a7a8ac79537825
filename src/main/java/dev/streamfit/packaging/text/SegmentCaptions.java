package dev.streamfit.packaging.text;

import dev.streamfit.codec.Unit;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.picture.CaptionData;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * CEA-608 and 708 captions, which ride in the video (ATSC A/53) and must survive dropped frames.
 */
public final class SegmentCaptions {
  private final NavigableMap<Long, CaptionData> byTimeUs = new TreeMap<>();

  public SegmentCaptions(List<Unit> sourceFrames) {
    for (Unit frame : sourceFrames) {
      CaptionData data = CaptionData.inCodedFrame(frame.data);
      if (!data.isEmpty()) {
        byTimeUs.put(frame.timeUs, data);
      }
    }
  }

  /** About how much they add when one frame in {@code divisor} is kept. */
  public long costBytes(int divisor) {
    long unwrappedFrames = (long) byTimeUs.size() - byTimeUs.size() / divisor;
    return byTimeUs.values().stream().mapToLong(CaptionData::sizeBytes).sum()
        - CaptionData.WRAPPING_BYTES * unwrappedFrames;
  }

  /** Gives each Annex B frame the captions of the source's frames that it stands for. */
  public List<Unit> addTo(List<Unit> frames) {
    if (byTimeUs.isEmpty()) {
      return frames;
    }
    TreeSet<Long> timesUs =
        frames.stream().map(frame -> frame.timeUs).collect(Collectors.toCollection(TreeSet::new));
    return frames.stream()
        .map(
            frame ->
                add(
                    frame,
                    frame.timeUs == timesUs.first() ? Long.MIN_VALUE : frame.timeUs,
                    timesUs.higher(frame.timeUs)))
        .toList();
  }

  private Unit add(Unit frame, long fromUs, @Nullable Long nextUs) {
    CaptionData joined =
        byTimeUs.subMap(fromUs, nextUs == null ? Long.MAX_VALUE : nextUs).values().stream()
            .reduce(CaptionData.NONE, CaptionData::then);
    List<byte[]> nals = NalUnits.fromAnnexB(frame.data);
    int place = (int) nals.stream().takeWhile(nal -> !NalUnits.isSlice(nal)).count();
    nals.addAll(place, joined.seiUnits());
    return frame.with(NalUnits.toAnnexB(nals));
  }
}
