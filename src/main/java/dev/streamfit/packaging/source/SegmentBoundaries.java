package dev.streamfit.packaging.source;

import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;

/**
 * Where a file is cut at its key frames, and between them only where they are far apart. The
 * lengths are chosen: short segments start and switch sooner, and long ones need fewer key frames.
 *
 * @param timesUs the start of each segment, and the end of the last
 * @param onKeyFrames whether every segment is known to start with a key frame
 */
record SegmentBoundaries(List<Long> timesUs, boolean onKeyFrames) {
  /** What a container's clock may have rounded off. */
  static final long ROUNDING_US = 1000;

  static final long MIN_KEY_SEGMENT_US = 3 * Times.US_PER_SECOND;
  static final long MIN_SEGMENT_US = Times.US_PER_SECOND;

  /** A longer stretch between key frames is split into parts of about {@link #SPLIT_US}. */
  static final long MAX_SEGMENT_US = 12 * Times.US_PER_SECOND;

  private static final long SPLIT_US = 4 * Times.US_PER_SECOND;

  /**
   * From the index, the starts of the first track and of the video, the end, and the least that the
   * first segment lasts.
   */
  static SegmentBoundaries of(
      FrameTable index, long startUs, long videoStartUs, long endUs, long minFirstUs) {
    List<Long> keysUs = new ArrayList<>(List.of(videoStartUs));
    long[] allKeysUs = index.keyTimesUs();
    for (long keyUs : allKeysUs) {
      long minUs = (keysUs.size() == 1 ? minFirstUs : MIN_KEY_SEGMENT_US) - ROUNDING_US;
      if (keyUs >= keysUs.get(keysUs.size() - 1) + minUs && keyUs <= endUs - MIN_SEGMENT_US) {
        keysUs.add(keyUs);
      }
    }
    keysUs.add(endUs);
    boolean everyFrameListed = allKeysUs.length < index.size();
    List<Long> timesUs = new ArrayList<>(List.of(startUs));
    for (int at = 1; at < keysUs.size(); at++) {
      long spanUs = keysUs.get(at) - keysUs.get(at - 1);
      long parts = spanUs > MAX_SEGMENT_US ? spanUs / SPLIT_US : 1;
      for (long part = 1; part < parts; part++) {
        long wantedUs = keysUs.get(at - 1) + spanUs * part / parts;
        int next = index.firstFrom(wantedUs);
        long cutUs = everyFrameListed && next < index.size() ? index.timesUs()[next] : wantedUs;
        if (cutUs >= timesUs.get(timesUs.size() - 1) + MIN_SEGMENT_US
            && cutUs <= keysUs.get(at) - MIN_SEGMENT_US) {
          timesUs.add(cutUs);
        }
      }
      timesUs.add(keysUs.get(at));
    }
    return new SegmentBoundaries(timesUs, timesUs.size() == keysUs.size() && index.size() > 0);
  }
}
