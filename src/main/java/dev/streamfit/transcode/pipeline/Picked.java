package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Frame;
import dev.streamfit.picture.CaptionData;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.control.FrameGroup;

/**
 * A frame that is to be encoded, at its final size.
 *
 * @param kind how it starts a group, if it has to
 * @param bitsPerSecond the target's rate at its time
 * @param allowanceBits what the target gives until the next such frame
 * @param captions its own, after those of the frames that were dropped before it
 */
record Picked(
    Frame frame,
    Candidate candidate,
    double quality,
    FrameGroup.Kind kind,
    double bitsPerSecond,
    long durationUs,
    double allowanceBits,
    CaptionData captions) {
  boolean isKey() {
    return kind != FrameGroup.Kind.PREDICTED;
  }

  Picked lasting(long newDurationUs, double newAllowanceBits) {
    return new Picked(
        frame, candidate, quality, kind, bitsPerSecond, newDurationUs, newAllowanceBits, captions);
  }
}
