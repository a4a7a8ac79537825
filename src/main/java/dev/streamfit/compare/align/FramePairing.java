package dev.streamfit.compare.align;

import java.util.Arrays;
import java.util.BitSet;
import java.util.NavigableMap;
import java.util.TreeMap;

/** For each scored frame of the reference, the distorted frame that a viewer sees in its place. */
public final class FramePairing {
  /** The first scored frame of the reference. */
  public final int firstReferenceFrame;

  /** From {@link #firstReferenceFrame} on, each reference frame's distorted frame. */
  public final int[] distortedFrames;

  /** The pairs, counted from 0, whose distorted picture is held or frozen. */
  public final BitSet repeated = new BitSet();

  /** The pairs after which the distorted video waits, and for how long. */
  public final NavigableMap<Integer, Long> stallsUs = new TreeMap<>();

  /** The pairs whose own frame is missing, beyond what a lower frame rate explains. */
  final BitSet dropped = new BitSet();

  /** The pairs whose frame is there, but shows an earlier picture. */
  final BitSet frozen = new BitSet();

  /** How many distorted frames come before the reference starts, and after it ends. */
  final int leadInFrames;

  final int leadOutFrames;

  FramePairing(FrameMatcher fit, OffsetTracker tracker, long usualGapUs) {
    int[] places = tracker.referenceFrames;
    FrameTimeline clock = fit.reference.timeline();
    FrameTimeline own = fit.distorted.timeline();
    leadInFrames = (int) Arrays.stream(places).filter(place -> place < 0).count();
    leadOutFrames = (int) Arrays.stream(places).filter(place -> place >= clock.count()).count();
    int last = places.length - leadOutFrames - 1;
    firstReferenceFrame = places[leadInFrames];
    distortedFrames =
        new int[endOf(clock, places[last], own.durationUs(last)) - firstReferenceFrame];
    Arrays.fill(distortedFrames, -1);
    for (int frame = leadInFrames; frame <= last; frame++) {
      int pair = places[frame] - firstReferenceFrame;
      // Of several frames in one place, the first stands unless another is plainly the true one.
      if (distortedFrames[pair] < 0
          || fit.distance(frame, places[frame])
              < 0.5 * fit.distance(distortedFrames[pair], places[frame])) {
        distortedFrames[pair] = frame;
        frozen.set(pair, tracker.frozen.get(frame));
      }
      if (frame > leadInFrames) {
        long jumpUs = tracker.jumpsUs.getOrDefault(frame, 0L);
        if (jumpUs < 0) {
          stallsUs.merge(places[frame - 1] - firstReferenceFrame, -jumpUs, Long::sum);
        } else if (jumpUs > 0 || own.durationUs(frame - 1) > 1.5 * usualGapUs) {
          dropped.set(
              Math.min(pair, endOf(clock, places[frame - 1], usualGapUs) - firstReferenceFrame),
              pair);
        }
      }
    }
    repeated.or(frozen);
    for (int pair = 1; pair < distortedFrames.length; pair++) {
      if (distortedFrames[pair] < 0) {
        distortedFrames[pair] = distortedFrames[pair - 1];
        repeated.set(pair);
      }
    }
  }

  /** The reference frame after those that a frame covers by lasting so long. */
  private static int endOf(FrameTimeline clock, int place, long durationUs) {
    long endUs =
        clock.timeUs(place) + durationUs - Math.min(durationUs, clock.durationUs(place)) / 2;
    return Math.min(clock.count(), clock.frameAt(endUs) + 1);
  }
}
