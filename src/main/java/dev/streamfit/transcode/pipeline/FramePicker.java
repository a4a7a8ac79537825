package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Frame;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.picture.CaptionData;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.control.FrameGroup;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import org.jspecify.annotations.Nullable;

/** Drops and scales frames as the mode decision says, and places the key frames. */
public final class FramePicker implements AutoCloseable {
  /** Seeking needs a key frame this often. */
  public static final long KEY_INTERVAL_US = 10 * Times.US_PER_SECOND;

  /** A routine key frame this near the end would cost much and serve little. */
  private static final long KEYLESS_TAIL_US = 4 * Times.US_PER_SECOND;

  /** Keeps a strobe from becoming a run of I frames. */
  private static final long LEAST_KEY_GAP_US = 400_000;

  private final Plan plan;
  private final WindowReader feed;
  private final ModeFollower follower;
  private @Nullable Scaler scaler;
  private @Nullable Picked last;
  private @Nullable Picked held;
  private long keyAtUs;
  private long countedToUs;
  private long endUs;
  private double unassignedBits;
  private boolean cutWaiting;
  private CaptionData captionsWaiting = CaptionData.NONE;

  FramePicker(Plan plan, WindowReader feed) {
    this.plan = plan;
    this.feed = feed;
    follower = new ModeFollower(plan);
    countedToUs = plan.extent().startUs();
  }

  /** The next frame to encode, which the caller closes; null at the end. */
  @Nullable Picked next() {
    if (plan.settings().lowLatency) {
      Picked picked = pick();
      return picked == null ? null : withShareInAdvance(picked);
    }
    // How long a frame lasts shows only when the next one is known.
    held = last == null ? pick() : held;
    Picked ready = held;
    if (ready == null) {
      return null;
    }
    held = pick();
    if (held == null) {
      countTo(endUs);
    }
    double bits = unassignedBits;
    unassignedBits = 0;
    return ready.lasting(countedToUs - ready.frame().timeUs(), bits);
  }

  private Picked withShareInAdvance(Picked picked) {
    double share = picked.bitsPerSecond() * Times.seconds(picked.durationUs());
    // Rounded timestamps even out by themselves; a real change of pace is settled now.
    if (Math.abs(unassignedBits) > 0.1 * share) {
      share = Math.max(share / 4, share + unassignedBits);
    }
    unassignedBits -= share;
    return picked.lasting(picked.durationUs(), share);
  }

  private void countTo(long timeUs) {
    unassignedBits += plan.allowanceBits(countedToUs, timeUs);
    countedToUs = timeUs;
  }

  private @Nullable Picked pick() {
    while (true) {
      try (Frame frame = feed.next()) {
        if (frame == null) {
          return null;
        }
        countTo(frame.timeUs());
        endUs = frame.timeUs() + frame.durationUs();
        double bitsPerSecond =
            plan.allowanceBits(frame.timeUs(), endUs) / Times.seconds(frame.durationUs());
        ModeFollower.Verdict verdict = follower.follow(frame, bitsPerSecond);
        cutWaiting |= verdict.cut();
        if (!plan.settings().delivery.videoOnly()) {
          captionsWaiting = captionsWaiting.then(frame.captions());
        }
        if (isDue(frame, verdict.candidate(), bitsPerSecond)) {
          last = prepare(frame, verdict, bitsPerSecond);
          return last;
        }
      }
    }
  }

  private boolean isDue(Frame frame, Candidate candidate, double bitsPerSecond) {
    if (last == null) {
      return true;
    }
    // By time, not by count, so that a stretch that is already slow is not thinned again.
    double elapsedFrames = (frame.timeUs() - last.frame().timeUs()) / plan.extent().usualFrameUs();
    if (candidate.divisor() > 1 && elapsedFrames < candidate.divisor() - 0.5) {
      return false;
    }
    // In an outage, or nearly one, the picture holds until the link can carry another.
    return !plan.settings().rateVaries()
        || bitsPerSecond * (elapsedFrames + 0.5) / candidate.divisor()
            >= plan.floorBitsPerSecond(candidate);
  }

  private Picked prepare(Frame frame, ModeFollower.Verdict verdict, double bitsPerSecond) {
    Candidate candidate = verdict.candidate();
    FrameGroup.Kind kind =
        wantsKey(frame.timeUs()) ? FrameGroup.Kind.INTRA : FrameGroup.Kind.PREDICTED;
    if (scaler == null || last == null || !last.candidate().hasSizeOf(candidate)) {
      closeScaler();
      scaler = new Scaler(candidate.size(), Scaler.Filter.LANCZOS);
      kind = FrameGroup.Kind.OPENING;
    }
    keyAtUs = kind == FrameGroup.Kind.PREDICTED ? keyAtUs : frame.timeUs();
    cutWaiting = false;
    CaptionData captions = captionsWaiting;
    captionsWaiting = CaptionData.NONE;
    // Captions count as video, but no quantiser changes them, so they come off the top.
    double captionBits = 8.0 * captions.sizeBytes();
    unassignedBits -= captionBits;
    long durationUs = frame.durationUs() * candidate.divisor();
    return new Picked(
        scaler.scale(frame),
        candidate,
        verdict.quality(),
        kind,
        Math.max(bitsPerSecond / 2, bitsPerSecond - captionBits / Times.seconds(durationUs)),
        durationUs,
        0,
        captions);
  }

  private boolean wantsKey(long timeUs) {
    boolean routine =
        timeUs - keyAtUs >= KEY_INTERVAL_US && timeUs < plan.extent().endUs() - KEYLESS_TAIL_US;
    return !plan.settings().lowLatency
        && (routine || (cutWaiting && timeUs - keyAtUs >= LEAST_KEY_GAP_US));
  }

  private void closeScaler() {
    if (scaler != null) {
      scaler.close();
    }
  }

  @Override
  public void close() {
    closeScaler();
    if (held != null) {
      held.frame().close();
    }
  }
}
