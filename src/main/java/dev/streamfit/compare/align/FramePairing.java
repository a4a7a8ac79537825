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

  /** The pairs after which the distorted video stalls, and for how long. */
  public final NavigableMap<Integer, Long> stallsUs = new TreeMap<>();

  /** The pairs whose own frame is missing, beyond what a lower frame rate explains. */
  final BitSet dropped = new BitSet();

  /** The pairs whose frame is there, but shows an earlier picture. */
  final BitSet frozen = new BitSet();

  /** How many distorted frames come before the reference starts, and after it ends. */
  final int leadInFrames;

  final int leadOutFrames;

  FramePairing(FrameMatcher matcher, OffsetTracker tracker, long frameUs) {
    int[] matches = tracker.referenceFrames;
    FrameTimeline timeline = matcher.reference.timeline();
    FrameTimeline ownTimeline = matcher.distorted.timeline();
    leadInFrames = (int) Arrays.stream(matches).filter(match -> match < 0).count();
    leadOutFrames = (int) Arrays.stream(matches).filter(match -> match >= timeline.count()).count();
    int last = matches.length - leadOutFrames - 1;
    firstReferenceFrame = matches[leadInFrames];
    distortedFrames =
        new int[endOf(timeline, matches[last], ownTimeline.durationUs(last)) - firstReferenceFrame];
    Arrays.fill(distortedFrames, -1);
    for (int frame = leadInFrames; frame <= last; frame++) {
      int pair = matches[frame] - firstReferenceFrame;
      // Of several frames with one match, the first is kept unless another is twice as close.
      if (distortedFrames[pair] < 0
          || matcher.distance(frame, matches[frame])
              < 0.5 * matcher.distance(distortedFrames[pair], matches[frame])) {
        distortedFrames[pair] = frame;
        frozen.set(pair, tracker.frozen.get(frame));
      }
      if (frame > leadInFrames) {
        long jumpUs = tracker.jumpsUs.getOrDefault(frame, 0L);
        if (jumpUs < 0) {
          stallsUs.merge(matches[frame - 1] - firstReferenceFrame, -jumpUs, Long::sum);
        } else if (jumpUs > 0 || ownTimeline.durationUs(frame - 1) > 1.5 * frameUs) {
          int firstMissing = endOf(timeline, matches[frame - 1], frameUs) - firstReferenceFrame;
          dropped.set(Math.min(pair, firstMissing), pair);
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

  /** The first reference frame that is not covered by a frame of this duration. */
  private static int endOf(FrameTimeline timeline, int match, long durationUs) {
    long endUs =
        timeline.timeUs(match) + durationUs - Math.min(durationUs, timeline.durationUs(match)) / 2;
    return Math.min(timeline.count(), timeline.frameAt(endUs) + 1);
  }
}
