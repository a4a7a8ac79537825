package dev.streamfit.qoe;

import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The mode decision of Zhang's section 5.1, which follows the content without flickering. */
public final class ModeSwitcher {
  // Zhang's: activity is averaged over five frames, and five in a row must agree on a change.
  private static final int WINDOW_FRAMES = 5;
  private static final int AGREEING_FRAMES = 5;

  /** Zhang's T_wait: the least time between changes. */
  private static final long WAIT_US = Times.US_PER_SECOND;

  private final QualityModel model;
  private final double margin;
  private final Deque<Content> window = new ArrayDeque<>();
  private Candidate current;
  private Candidate proposed;
  private int agreeing;
  private long changedAtUs;
  private double quality;

  public ModeSwitcher(QualityModel model, double margin, Candidate initial, long startUs) {
    this.model = model;
    this.margin = margin;
    current = initial;
    proposed = initial;
    changedAtUs = startUs;
  }

  /** The candidate for the next frame, whose own activity is in {@code frame}. */
  public Candidate next(
      long timeUs, Content frame, boolean cut, double bitsPerSecond, List<Candidate> candidates) {
    if (cut) {
      // The difference across a cut describes neither scene.
      window.clear();
      agreeing = 0;
      return current;
    }
    window.add(frame);
    if (window.size() > WINDOW_FRAMES) {
      window.remove();
    }
    double sa = 0;
    double ta = 0;
    for (Content each : window) {
      sa += each.sa() / window.size();
      ta += each.ta() / window.size();
    }
    Content mean = frame.withActivity(sa, ta);
    quality = model.quality(mean, current, bitsPerSecond);
    if (timeUs - changedAtUs > WAIT_US) {
      Candidate best = new CandidateChooser(model, candidates).best(mean, bitsPerSecond);
      boolean stays =
          candidates.stream().anyMatch(current::isSameAs)
              && model.quality(mean, best, bitsPerSecond) <= quality + margin;
      vote(timeUs, stays ? current : best);
    }
    return current;
  }

  private void vote(long timeUs, Candidate best) {
    agreeing = best.isSameAs(proposed) ? agreeing + 1 : 1;
    proposed = best;
    if (agreeing >= AGREEING_FRAMES && !best.isSameAs(current)) {
      current = best;
      changedAtUs = timeUs;
      agreeing = 0;
    }
  }

  public Candidate current() {
    return current;
  }

  /** The predicted quality of the latest frame that was not a cut. */
  public double quality() {
    return quality;
  }
}
