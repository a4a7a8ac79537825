package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.aac.AacSilence;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Timescale;
import java.util.ArrayList;
import java.util.List;

/**
 * Lays a segment's AAC frames end to end, with silence wherever the track has none. A player waits
 * for ever at a hole in the sound.
 */
final class AacTimeline {
  private static final long FRAME_TICKS = AacConfig.SAMPLES_PER_FRAME;

  /** Matroska rounds times to a millisecond. */
  private static final long ROUNDING_US = 1500;

  private final Timescale samples;
  private final byte[] silence;
  private final long roundingTicks;
  private final List<CodedFrame> laid = new ArrayList<>();
  private long nextTicks;

  private AacTimeline(AacConfig config) {
    samples = new Timescale(config.sampleRateHz());
    silence = AacSilence.frame(config);
    roundingTicks = samples.toTicks(ROUNDING_US);
  }

  /**
   * The frames, and silent ones that start within the segment.
   *
   * @param gridUs when one of the track's frames starts
   */
  static List<CodedFrame> covering(
      List<CodedFrame> frames, AacConfig config, TimeWindow segment, long gridUs) {
    AacTimeline timeline = new AacTimeline(config);
    Timescale samples = timeline.samples;
    timeline.start(frames, samples.toTicks(segment.startUs()), samples.toTicks(gridUs));
    for (CodedFrame frame : frames) {
      long ticks = samples.toTicks(frame.timeUs());
      timeline.silenceUntil(ticks - FRAME_TICKS + timeline.roundingTicks);
      // A frame that overlaps the last one whole would make all after it late.
      if (ticks > timeline.nextTicks - FRAME_TICKS) {
        timeline.add(frame.data());
      }
    }
    timeline.silenceUntil(
        samples.toTicks(segment.endUs()) - (frames.isEmpty() ? 0 : timeline.roundingTicks));
    return timeline.laid;
  }

  /**
   * Cuts off what whole frames reach past a stream's end: dash.js jumps back if it plays beyond
   * that. A track that really goes on is left as it is.
   */
  static List<CodedFrame> endingAt(List<CodedFrame> frames, long endUs) {
    if (frames.stream().anyMatch(frame -> frame.timeUs() >= endUs + 2 * frame.durationUs())) {
      return frames;
    }
    return frames.stream()
        .filter(frame -> frame.timeUs() < endUs)
        .map(frame -> frame.withDuration(Math.min(frame.durationUs(), endUs - frame.timeUs())))
        .toList();
  }

  private void start(List<CodedFrame> frames, long fromTicks, long gridTicks) {
    if (frames.isEmpty()) {
      nextTicks = fromTicks + Math.floorMod(gridTicks - fromTicks, FRAME_TICKS);
      return;
    }
    long firstTicks = samples.toTicks(frames.get(0).timeUs());
    long offGridTicks =
        Math.floorMod(firstTicks - gridTicks + FRAME_TICKS / 2, FRAME_TICKS) - FRAME_TICKS / 2;
    firstTicks -= Math.abs(offGridTicks) <= roundingTicks ? offGridTicks : 0;
    nextTicks =
        firstTicks
            - Math.max(0, (firstTicks - fromTicks - roundingTicks) / FRAME_TICKS) * FRAME_TICKS;
  }

  private void silenceUntil(long ticks) {
    while (nextTicks < ticks) {
      add(silence);
    }
  }

  private void add(byte[] data) {
    long timeUs = samples.toUs(nextTicks);
    laid.add(new CodedFrame(timeUs, timeUs, samples.toUs(FRAME_TICKS), true, data));
    nextTicks += FRAME_TICKS;
  }
}
