package dev.streamfit.packaging.source;

import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;

/**
 * Where a file is cut: at key frames, and between them where they are far apart. The lengths are
 * chosen: short segments start and switch sooner, and long ones need fewer key frames.
 *
 * @param timesUs the start of each segment, and the end of the last
 * @param onKeyFrames whether every segment is known to start with a key frame
 */
record SegmentBoundaries(List<Long> timesUs, boolean onKeyFrames) {
  /** Three seconds, less what a container's clock may have rounded off. */
  private static final long MIN_KEY_SEGMENT_US = 3 * Times.US_PER_SECOND - 1000;

  private static final long MIN_SEGMENT_US = Times.US_PER_SECOND;

  /** A longer stretch between key frames is split into parts of about {@link #SPLIT_US}. */
  private static final long MAX_SEGMENT_US = 12 * Times.US_PER_SECOND;

  private static final long SPLIT_US = 4 * Times.US_PER_SECOND;

  /** From the index, the starts of the first track and of the video, and the video's end. */
  static SegmentBoundaries of(
      List<FrameTable.Entry> index, long startUs, long videoStartUs, long endUs) {
    TreeSet<Long> framesUs = new TreeSet<>();
    List<Long> keysUs = new ArrayList<>(List.of(videoStartUs));
    for (FrameTable.Entry entry : index) {
      framesUs.add(entry.timeUs());
      if (entry.key()
          && entry.timeUs() >= keysUs.get(keysUs.size() - 1) + MIN_KEY_SEGMENT_US
          && entry.timeUs() <= endUs - MIN_SEGMENT_US) {
        keysUs.add(entry.timeUs());
      }
    }
    keysUs.add(endUs);
    boolean everyFrameListed = index.stream().anyMatch(entry -> !entry.key());
    List<Long> timesUs = new ArrayList<>(List.of(startUs));
    for (int at = 1; at < keysUs.size(); at++) {
      long spanUs = keysUs.get(at) - keysUs.get(at - 1);
      long parts = spanUs > MAX_SEGMENT_US ? spanUs / SPLIT_US : 1;
      for (long part = 1; part < parts; part++) {
        long wantedUs = keysUs.get(at - 1) + spanUs * part / parts;
        // Starting on a frame keeps a segment from being empty where the picture stands still.
        long cutUs =
            everyFrameListed
                ? Objects.requireNonNullElse(framesUs.ceiling(wantedUs), wantedUs)
                : wantedUs;
        if (cutUs >= timesUs.get(timesUs.size() - 1) + MIN_SEGMENT_US
            && cutUs <= keysUs.get(at) - MIN_SEGMENT_US) {
          timesUs.add(cutUs);
        }
      }
      timesUs.add(keysUs.get(at));
    }
    return new SegmentBoundaries(timesUs, timesUs.size() == keysUs.size() && !framesUs.isEmpty());
  }
}
