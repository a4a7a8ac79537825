package dev.streamfit.transcode.probe;

import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.picture.Times;

/**
 * How much video there is, as far as that is known in advance.
 *
 * @param durationUs 0 if it is not known
 * @param fps the mean frame rate
 * @param usualFrameUs the time between frames where the video runs at its usual pace
 */
public record Extent(long startUs, long durationUs, double fps, double usualFrameUs) {
  /**
   * A frame rate or a frame's duration within this share of the nominal one differs only by jitter.
   */
  private static final double JITTER_SHARE = 0.1;

  /** Stands in for an unknown duration. It is long enough for fixed costs not to matter. */
  private static final double ASSUMED_SECONDS = 60;

  /** For a source whose packets are not counted. */
  public static Extent declared(long startUs, long endUs, VideoInfo video) {
    long durationUs =
        endUs == Long.MAX_VALUE ? 0 : Math.max(video.frameDurationUs(), endUs - startUs);
    double fps = video.frameRate().value();
    return new Extent(startUs, durationUs, fps, Times.US_PER_SECOND / fps);
  }

  static Extent counted(long startUs, long frames, PacketStatistics packets, VideoInfo video) {
    boolean timed = packets.hasPresentationTimes() && packets.videoEndUs() > startUs;
    long durationUs =
        timed
            ? Math.max(video.frameDurationUs(), packets.videoEndUs() - startUs)
            : frames * video.frameDurationUs();
    return counted(startUs, durationUs, frames, packets.medianFrameUs(), video);
  }

  static Extent counted(
      long startUs, long durationUs, long frames, long medianFrameUs, VideoInfo video) {
    double nominalFps = video.frameRate().value();
    double meanFps = frames / Times.seconds(durationUs);
    double fps = Math.abs(meanFps / nominalFps - 1) < JITTER_SHARE ? nominalFps : meanFps;
    double meanUs = Times.US_PER_SECOND / fps;
    boolean hasPauses = medianFrameUs > 0 && medianFrameUs < (1 - JITTER_SHARE) * meanUs;
    return new Extent(startUs, durationUs, fps, hasPauses ? (double) medianFrameUs : meanUs);
  }

  /** The part that starts with a later frame, and ends no later than {@code toUs}. */
  public Extent between(long firstFrameUs, long toUs) {
    long endUs = Math.min(endUs(), toUs);
    return new Extent(
        firstFrameUs,
        endUs == Long.MAX_VALUE ? 0 : Math.max(1, endUs - firstFrameUs),
        fps,
        usualFrameUs);
  }

  public boolean isKnown() {
    return durationUs > 0;
  }

  public long endUs() {
    return isKnown() ? startUs + durationUs : Long.MAX_VALUE;
  }

  public double seconds() {
    return isKnown() ? Times.seconds(durationUs) : ASSUMED_SECONDS;
  }
}
