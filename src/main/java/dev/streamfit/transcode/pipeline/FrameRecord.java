package dev.streamfit.transcode.pipeline;

import dev.streamfit.transcode.plan.Choice;

/**
 * What became of one frame.
 *
 * @param timeUs when it is shown, counted from the first frame
 * @param type I, P or B
 * @param targetBits what the rate control meant it to take
 * @param qp with low latency the mean of its macroblocks; otherwise the frame's, before their
 *     offsets
 */
public record FrameRecord(
    long timeUs,
    long durationUs,
    char type,
    double targetBits,
    long bits,
    double qp,
    Choice choice) {}
