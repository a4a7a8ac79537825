package dev.streamfit.transcode.probe;

import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Where a quick probe looks. A run of frames costs least right after a key frame.
 *
 * @param wantedUs in rising order
 * @param keysUs the key frame at or before each, as far as that is known; otherwise the time itself
 */
public record SampleTimes(List<Long> wantedUs, List<Long> keysUs) {
  /** Chosen: {@code bin/bench quick-choice} measures what more would gain. */
  private static final int SAMPLES = 4;

  /** Above 1440p, each sample costs as much as several. */
  private static final long LARGE_PIXELS = 2560 * 1440;

  /** Key frames that are nearer than this count as one stretch, so that its rate is steady. */
  private static final long MIN_STRETCH_US = 2 * Times.US_PER_SECOND;

  /** Samples that are closer than this show the same content. */
  private static final double SECONDS_PER_SAMPLE = 0.5;

  private record Stretch(long startUs, long durationUs, long bytes) {}

  public static SampleTimes atKeyFrames(List<Long> keysUs) {
    return new SampleTimes(keysUs, keysUs);
  }

  /**
   * With enough key frames, those of a cheap stretch, a dear one and some between; otherwise times
   * that are evenly spread.
   */
  public static SampleTimes of(FrameTable frames, Extent extent, Size size) {
    List<Stretch> stretches = stretches(frames, extent);
    return stretches.size() >= count(size)
        ? atKeyFrames(byRate(stretches, count(size)))
        : spread(frames.keyTimesUs(), extent, size);
  }

  private static int count(Size size) {
    return size.pixels() > LARGE_PIXELS ? SAMPLES / 2 : SAMPLES;
  }

  /** Evenly spread, in a video with these key frames. None are given if they are not known. */
  public static SampleTimes spread(long[] keysUs, Extent extent, Size size) {
    long spread = (long) Math.max(1, Math.min(count(size), extent.seconds() / SECONDS_PER_SAMPLE));
    long runUs = Times.micros(ContentMeter.RUN_FRAMES / extent.fps());
    List<Long> wantedUs =
        LongStream.range(0, spread)
            .mapToObj(
                at ->
                    extent.startUs()
                        + Math.max(
                            0, extent.durationUs() * (2 * at + 1) / (2 * spread) - runUs / 2))
            .toList();
    return new SampleTimes(
        wantedUs,
        wantedUs.stream()
            .map(
                timeUs ->
                    keysUs.length == 0
                        ? timeUs
                        : Arrays.stream(keysUs)
                            .filter(keyUs -> keyUs <= timeUs)
                            .reduce(extent.startUs(), Math::max))
            .toList());
  }

  private static List<Stretch> stretches(FrameTable frames, Extent extent) {
    List<Stretch> stretches = new ArrayList<>();
    long startUs = extent.startUs();
    long bytes = 0;
    for (int at = 0; at < frames.size(); at++) {
      long timeUs = frames.timesUs()[at];
      if (frames.keys()[at] && timeUs >= startUs + MIN_STRETCH_US) {
        stretches.add(new Stretch(startUs, timeUs - startUs, bytes));
        startUs = timeUs;
        bytes = 0;
      }
      bytes += frames.bytes()[at];
    }
    if (frames.size() > 0 && extent.endUs() >= startUs + MIN_STRETCH_US / 2) {
      stretches.add(new Stretch(startUs, extent.endUs() - startUs, bytes));
    }
    return stretches;
  }

  /** The middle of each of so many equal shares of the film's time, ranked by rate. */
  private static List<Long> byRate(List<Stretch> stretches, int count) {
    stretches.sort(Comparator.comparingDouble(each -> (double) each.bytes / each.durationUs));
    long totalUs = stretches.stream().mapToLong(Stretch::durationUs).sum();
    List<Long> startsUs = new ArrayList<>();
    long passedUs = 0;
    for (Stretch stretch : stretches) {
      passedUs += stretch.durationUs;
      while (startsUs.size() < count
          && passedUs * 2 * count > totalUs * (2L * startsUs.size() + 1)) {
        startsUs.add(stretch.startUs);
      }
    }
    return startsUs.stream().distinct().sorted().toList();
  }
}
