package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.encode.EncodedFrame;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.control.LookAheadController;
import dev.streamfit.rate.control.LowLatencyController;
import dev.streamfit.rate.x264.Quantiser;
import dev.streamfit.transcode.Result;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds up the frames that went out, and tells the listener of each. */
public final class Tally {
  private final Plan plan;
  private final Listener listener;
  private @Nullable Candidate lastAnchor;
  private long frames;
  private long videoBytes;
  private long durationUs;
  private double allowanceBits;
  private int changes;
  private long finestFrames;
  private long coarsestFrames;

  public Tally(Plan plan, Listener listener) {
    this.plan = plan;
    this.listener = listener;
  }

  void count(Picked picked, EncodedFrame frame, double targetBits, double qp) {
    boolean lowLatency = plan.settings().lowLatency;
    finestFrames +=
        qp
                <= (lowLatency
                        ? LowLatencyController.TRANSPARENT_QP
                        : LookAheadController.TRANSPARENT_QP)
                    + 1
            ? 1
            : 0;
    coarsestFrames += qp >= Quantiser.MAX_QP - 0.5 ? 1 : 0;
    // With a video rate as the target, what the container puts inside the video's packets counts as
    // video.
    double insideBits =
        plan.overhead().countsEveryByte()
            ? 0
            : plan.overhead().frameBits(frame.sizeBytes(), frame.key());
    allowanceBits += picked.allowanceBits() + insideBits + 8.0 * picked.captions().sizeBytes();
    if (frame.type() != 'B') {
      changes += lastAnchor == null || lastAnchor.isSameAs(picked.candidate()) ? 0 : 1;
      lastAnchor = picked.candidate();
    }
    Choice choice = Choice.of(picked.candidate(), picked.quality(), true);
    listener.onFrame(
        new FrameRecord(
            frame.timeUs() - plan.extent().startUs(),
            frame.durationUs(),
            frame.type(),
            targetBits + 8.0 * picked.captions().sizeBytes(),
            8L * frame.sizeBytes(),
            qp,
            choice));
    count(frame.timeUs() + frame.durationUs(), frame.sizeBytes() + (int) (insideBits / 8));
  }

  public void count(long endUs, int bytes) {
    frames++;
    videoBytes += bytes;
    durationUs = Math.max(durationUs, endUs - plan.extent().startUs());
    listener.onProgress(durationUs);
    Cancellation.check(listener);
  }

  /** Whether the quantiser spent much of the video at its limit. */
  public boolean wasStarved() {
    return coarsestFrames > frames / 2;
  }

  public Result result(long totalBytes, boolean cutShort, List<String> warnings) {
    boolean copied = plan.analysis().fits();
    double seconds = Times.seconds(Math.max(1, durationUs));
    BitRate target =
        plan.settings().rateVaries()
            ? new BitRate(Math.round(allowanceBits / seconds))
            : plan.analysis().videoRate();
    boolean transparent =
        !copied && finestFrames > 0 && 8 * videoBytes / seconds < 0.98 * target.bitsPerSecond();
    return new Result(
        plan.analysis(),
        frames,
        durationUs,
        videoBytes,
        totalBytes,
        target,
        changes,
        transparent,
        cutShort,
        warnings);
  }
}
