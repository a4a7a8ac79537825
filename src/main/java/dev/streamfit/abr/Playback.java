package dev.streamfit.abr;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** How one video went over one link. Waiting to start is no stall. */
public record Playback(double startupSeconds, List<SegmentDownload> downloads) {
  private double sum(ToDoubleFunction<SegmentDownload> part) {
    return downloads.stream().mapToDouble(part).sum();
  }

  public double stallSeconds() {
    return sum(SegmentDownload::stallSeconds);
  }

  public long stalls() {
    return downloads.stream().filter(each -> each.stallSeconds() > 0).count();
  }

  public long switches() {
    return IntStream.range(1, downloads.size())
        .filter(at -> downloads.get(at).level() != downloads.get(at - 1).level())
        .count();
  }

  /** Over the video's own time, so a stall does not count. */
  public double meanQuality() {
    return sum(each -> each.quality() * each.durationSeconds())
        / sum(SegmentDownload::durationSeconds);
  }

  public double worstQuality() {
    return downloads.stream().mapToDouble(SegmentDownload::quality).min().orElseThrow();
  }

  public double meanKbps() {
    return sum(SegmentDownload::kilobits) / sum(SegmentDownload::durationSeconds);
  }

  public double bytes() {
    return 125 * sum(SegmentDownload::kilobits);
  }
}
