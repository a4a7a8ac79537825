package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.picture.FrameTable;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;

/**
 * A file's segments. One table drives both the manifests and the encoder.
 *
 * @param boundariesUs the start of each, and the end of the last, on the source's clock
 * @param videoBytes about what the source's video takes in each, with a key frame where it starts
 *     without one
 * @param onKeyFrames whether each is known to start with a key frame
 */
public record SegmentTable(List<Long> boundariesUs, List<Long> videoBytes, boolean onKeyFrames) {
  /**
   * Where an index lists no frame's size, this share of a group of pictures is taken for its key
   * frame. Chosen.
   */
  private static final double KEY_FRAME_SHARE = 0.25;

  /**
   * More audio than this is taken to be lossless. It then rises and falls with the scene, and its
   * mean would leave a quiet one no video.
   */
  private static final double LOSSLESS_KBPS = 700;

  /**
   * Counts the bytes.
   *
   * @param videoKbps the mean, which stands for every segment of a file without an index
   * @param audioKbps what an index of key frames alone counts beside the video
   */
  static SegmentTable of(
      SegmentBoundaries boundaries, FrameTable index, double videoKbps, double audioKbps) {
    List<Long> timesUs = boundaries.timesUs();
    long endUs = timesUs.get(timesUs.size() - 1);
    List<Long> bytes = new ArrayList<>();
    for (int at = 1; at < timesUs.size(); at++) {
      long fromUs = timesUs.get(at - 1);
      long toUs = timesUs.get(at);
      double counted;
      if (index.size() == 0) {
        counted = videoKbps * Times.seconds(toUs - fromUs) / KILOBITS_PER_BYTE;
      } else if (index.keysOnly()) {
        counted =
            audioKbps > LOSSLESS_KBPS
                ? shareOfGroups(index, fromUs, toUs, endUs, 0) * videoKbps / (videoKbps + audioKbps)
                : shareOfGroups(index, fromUs, toUs, endUs, audioKbps);
      } else {
        counted = (double) sumOfFrames(index, at == 1 ? Long.MIN_VALUE : fromUs, toUs);
      }
      bytes.add(Math.round(counted));
    }
    return new SegmentTable(timesUs, bytes, boundaries.onKeyFrames());
  }

  private static long sumOfFrames(FrameTable index, long fromUs, long toUs) {
    int first = index.firstFrom(fromUs);
    int end = index.firstFrom(toUs);
    int key = Math.min(first, index.size() - 1);
    while (key > 0 && !index.keys()[key]) {
      key--;
    }
    long bytes = key < first || first == end ? index.bytes()[key] : 0;
    for (int at = first; at < end; at++) {
      bytes += index.bytes()[at];
    }
    return bytes;
  }

  private static double shareOfGroups(
      FrameTable index, long fromUs, long toUs, long endUs, double audioKbps) {
    double bytes = 0;
    for (int at = Math.max(0, index.firstFrom(fromUs + 1) - 1); at < index.size(); at++) {
      long keyUs = at == 0 ? Math.min(fromUs, index.timesUs()[0]) : index.timesUs()[at];
      if (keyUs >= toUs) {
        break;
      }
      long nextUs = Math.max(keyUs + 1, at + 1 < index.size() ? index.timesUs()[at + 1] : endUs);
      double share = (double) (Math.min(toUs, nextUs) - Math.max(fromUs, keyUs)) / (nextUs - keyUs);
      double groupBytes =
          Math.max(
              0, index.bytes()[at] - audioKbps * Times.seconds(nextUs - keyUs) / KILOBITS_PER_BYTE);
      bytes += groupBytes * (KEY_FRAME_SHARE + (1 - KEY_FRAME_SHARE) * share);
    }
    return bytes;
  }

  public int count() {
    return videoBytes.size();
  }

  long startUs(int segment) {
    return boundariesUs.get(segment);
  }

  long endUs(int segment) {
    return boundariesUs.get(segment + 1);
  }

  boolean isLast(int segment) {
    return segment == count() - 1;
  }

  public double seconds(int segment) {
    return Times.seconds(endUs(segment) - startUs(segment));
  }

  public double totalSeconds() {
    return Times.seconds(endUs(count() - 1) - startUs(0));
  }

  double videoKbps(int segment) {
    return videoBytes.get(segment) * KILOBITS_PER_BYTE / seconds(segment);
  }

  /** The segments' times, counted from the file's start. */
  public VodPresentation presentation() {
    return new VodPresentation(boundariesUs.stream().map(us -> us - startUs(0)).toList());
  }
}
