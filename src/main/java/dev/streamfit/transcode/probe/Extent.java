package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.media.Track;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.settings.Delivery;
import org.jspecify.annotations.Nullable;

/**
 * How much of a source is delivered, as far as that is known in advance.
 *
 * @param durationUs 0 if it is not known
 * @param fps the mean frame rate
 * @param census null where reading the source twice is impossible or dear
 */
public record Extent(long startUs, long durationUs, double fps, @Nullable PacketStatistics census) {
  public static Extent of(Source source, WindowReader feed, Delivery delivery) {
    VideoInfo info = feed.reader().info();
    long startUs = feed.peek(1).get(0).timeUs();
    double nominalFps = info.frameRate().value();
    if (source.access() != Source.Access.LOCAL) {
      boolean declared = info.durationUs() > 0 && source.access() == Source.Access.REMOTE;
      long endUs =
          Math.min(
              delivery.endUs(), declared ? info.startUs() + info.durationUs() : Long.MAX_VALUE);
      return new Extent(
          startUs,
          endUs == Long.MAX_VALUE ? 0 : Math.max(info.frameDurationUs(), endUs - startUs),
          nominalFps,
          null);
    }
    PacketStatistics census = PacketStatistics.scan(source, delivery.startUs(), delivery.endUs());
    long frames =
        Math.max(1, census.tracks().get(feed.reader().demuxer().video().index()).packets());
    boolean timed = census.hasPresentationTimes() && census.videoEndUs() > startUs;
    long durationUs =
        timed
            ? Math.max(info.frameDurationUs(), census.videoEndUs() - startUs)
            : frames * info.frameDurationUs();
    double meanFps = frames / Times.seconds(durationUs);
    return new Extent(
        startUs,
        durationUs,
        Math.abs(meanFps / nominalFps - 1) < 0.1 ? nominalFps : meanFps,
        census);
  }

  /** The time between frames where the video runs at its usual pace. */
  public double usualFrameUs() {
    double meanUs = Times.US_PER_SECOND / fps;
    return census != null && census.medianFrameUs() > 0 && census.medianFrameUs() < 0.9 * meanUs
        ? (double) census.medianFrameUs()
        : meanUs;
  }

  public boolean isKnown() {
    return durationUs > 0;
  }

  public long endUs() {
    return isKnown() ? startUs + durationUs : Long.MAX_VALUE;
  }

  /** The duration or, where that is unknown, one long enough for fixed costs not to matter. */
  public double seconds() {
    return isKnown() ? Times.seconds(durationUs) : 60;
  }

  /** A track's mean rate: counted if possible, else as declared, else 0. */
  public double bitsPerSecond(Track track) {
    return census == null || track.index() >= census.tracks().size()
        ? (double) track.bitsPerSecond()
        : 8 * census.tracks().get(track.index()).bytes() / seconds();
  }
}
