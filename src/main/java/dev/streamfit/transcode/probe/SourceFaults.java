package dev.streamfit.transcode.probe;

import dev.streamfit.io.Failures;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.PacketStatistics;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says what is wrong with a source. */
public final class SourceFaults {
  private SourceFaults() {}

  /** Fails if the header or index promises more than there is. */
  static void refuseTruncated(Demuxer demuxer) {
    if (demuxer.missingBytes() > 0) {
      long percent = 100 * demuxer.sizeBytes() / (demuxer.sizeBytes() + demuxer.missingBytes());
      throw Failures.badInput(
          demuxer.name(),
          "is cut short (truncated) at "
              + percent
              + "% of its size; transcode --salvage keeps what is there");
    }
  }

  /** A sentence for each fault that has shown in what was read. */
  public static List<String> of(
      Demuxer demuxer, Extent extent, @Nullable PacketStatistics packets) {
    List<String> faults = new ArrayList<>();
    demuxer.damage().describe("the video", extent.startUs()).ifPresent(faults::add);
    if (demuxer.skippedLateTrack()) {
      faults.add("a track was left out: it first appears in mid-stream");
    }

    if (demuxer.isTruncated() || (packets != null && packets.truncated())) {
      faults.add("the input is cut short (truncated); only what is there was used");
    }
    return faults;
  }
}
