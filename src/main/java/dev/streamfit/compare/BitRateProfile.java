package dev.streamfit.compare;

import dev.streamfit.io.Source;
import dev.streamfit.media.Packet;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Times;
import java.util.HashMap;
import java.util.Map;

/** The bit rate of a video's packets, second by second. */
record BitRateProfile(Map<Long, Long> bytesBySecond, long durationUs) {
  static BitRateProfile read(Source source, VideoInfo info, long durationUs) {
    BitRateProfile profile = new BitRateProfile(new HashMap<>(), durationUs);
    try (Demuxer demuxer = new Demuxer(source, false)) {
      long count = 0;
      for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
        try (Packet packet = next) {
          if (packet.trackIndex() == demuxer.video().index() && !packet.isPreRoll()) {
            long timeUs =
                packet.timeUs() == Packet.NO_TIME
                    ? count * info.frameDurationUs()
                    : packet.timeUs() - info.startUs();
            long second = profile.secondOf(timeUs);
            profile.bytesBySecond.merge(second, (long) packet.sizeBytes(), Long::sum);
            count++;
          }
        }
      }
    }
    return profile;
  }

  /** A final fraction of a second is too short a sample, so it joins the second before. */
  private long secondOf(long timeUs) {
    return Math.max(
        0, Math.min(timeUs / Times.US_PER_SECOND, durationUs / Times.US_PER_SECOND - 1));
  }

  double meanKbps() {
    return kbps(bytesBySecond.values().stream().mapToLong(Long::longValue).sum(), durationUs);
  }

  /** The rate in the second that holds a time. */
  double kbpsAt(long timeUs) {
    long second = secondOf(timeUs);
    boolean last = second == secondOf(durationUs);
    long lengthUs = last ? durationUs - second * Times.US_PER_SECOND : Times.US_PER_SECOND;
    return kbps(bytesBySecond.getOrDefault(second, 0L), lengthUs);
  }

  private static double kbps(long bytes, long us) {
    return bytes * 8 / 1000.0 / Times.seconds(us);
  }
}
