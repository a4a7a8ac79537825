package dev.streamfit.study.calibration;

import dev.streamfit.picture.BitRate;
import dev.streamfit.qoe.Candidate;
import java.util.ArrayList;
import java.util.List;

/**
 * The encodes that are made of each clip.
 *
 * @param ratesAt720p scaled to each clip by the 0.75th power of its pixels
 * @param divisors each above 1 is tried at half size only, where frames are worth dropping
 */
public record EncodeGrid(List<BitRate> ratesAt720p, List<Double> scales, List<Integer> divisors) {
  private static final double PIXELS_AT_720P = 1280 * 720;
  private static final double FRAME_DROP_SCALE = 0.5;

  record Point(Candidate candidate, BitRate rate) {}

  public int size(List<ReferenceClip> clips) {
    return clips.stream().mapToInt(clip -> points(clip).size()).sum();
  }

  List<Point> points(ReferenceClip clip) {
    List<Candidate> candidates = new ArrayList<>();
    for (double scale : scales) {
      candidates.add(new Candidate(clip.size(), clip.fps(), clip.size().scaled(scale), 1));
    }
    for (int divisor : divisors) {
      candidates.add(
          new Candidate(clip.size(), clip.fps(), clip.size().scaled(FRAME_DROP_SCALE), divisor));
    }
    List<Point> points = new ArrayList<>();
    for (BitRate rate : ratesAt720p) {
      double kbps =
          Math.max(
              1, Math.rint(rate.kbps() * Math.pow(clip.size().pixels() / PIXELS_AT_720P, 0.75)));
      candidates.stream()
          .distinct()
          .forEach(candidate -> points.add(new Point(candidate, BitRate.ofKbps(kbps))));
    }
    return points;
  }
}
