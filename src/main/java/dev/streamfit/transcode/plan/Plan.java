package dev.streamfit.transcode.plan;

import dev.streamfit.media.VideoInfo;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.transcode.probe.ContentSamples;
import dev.streamfit.transcode.probe.Extent;
import dev.streamfit.transcode.settings.AdjustableRate;
import dev.streamfit.transcode.settings.RateTrace;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;

/**
 * Everything that is decided before the first frame is encoded.
 *
 * @param candidates those that may be chosen in mid-stream
 * @param grossBitsPerSecond the mean rate for the video and what the container adds to it
 * @param wholeBudget whether bits may move anywhere in the video, and only the total counts
 */
public record Plan(
    Settings settings,
    VideoInfo info,
    Extent extent,
    ContentSamples survey,
    MuxOverhead overhead,
    List<Candidate> candidates,
    Candidate chosen,
    double grossBitsPerSecond,
    boolean wholeBudget,
    Analysis analysis) {

  /** What the container is expected to add to the video each second. */
  public double packagingBitsPerSecond() {
    return overhead.videoBitsPerSecond(grossBitsPerSecond, chosen.fps());
  }

  /** The bits that the target gives the video between two times on the source's clock. */
  public double allowanceBits(long fromUs, long toUs) {
    double seconds = Times.seconds(toUs - fromUs);
    double bits = grossBitsPerSecond * seconds;
    if (settings.target instanceof RateTrace trace) {
      bits = trace.bitsUntil(toUs - extent.startUs()) - trace.bitsUntil(fromUs - extent.startUs());
    } else if (settings.target instanceof AdjustableRate adjustable) {
      bits = adjustable.get().bitsPerSecond() * seconds;
    }
    return Math.max(0, bits - packagingBitsPerSecond() * seconds);
  }

  /** The least that a candidate can be encoded at. */
  public double floorBitsPerSecond(Candidate candidate) {
    return Planner.floorBitsPerSecond(survey, candidate, settings);
  }
}
