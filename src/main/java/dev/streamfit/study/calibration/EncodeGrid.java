package dev.streamfit.study.calibration;

import dev.streamfit.io.Failures;
import dev.streamfit.picture.BitRate;
import dev.streamfit.qoe.Candidate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The encodes that are made of each clip.
 *
 * @param clipSeconds how much of the start of each clip is used
 * @param ratesAt720p scaled to each clip by the 0.75th power of its pixels
 * @param divisors each above 1 is tried at half size only, where frames are worth dropping
 */
public record EncodeGrid(
    double clipSeconds, List<BitRate> ratesAt720p, List<Double> scales, List<Integer> divisors) {
  private static final double PIXELS_AT_720P = 1280 * 720;
  private static final double FRAME_DROP_SCALE = 0.5;

  record Point(ReferenceClip clip, Candidate candidate, BitRate rate) {
    /** The name of its files in the work folder, without an extension. */
    String name() {
      return "%s-%s-1in%s-%sk"
          .formatted(clip.name(), candidate.size(), candidate.divisor(), Math.round(rate.kbps()));
    }
  }

  public EncodeGrid {
    if (!(clipSeconds > 0)
        || scales.stream().anyMatch(scale -> !(scale > 0 && scale <= 1))
        || divisors.stream().anyMatch(divisor -> divisor < 1)) {
      throw Failures.usage(
          "--seconds must be above 0, --scales above 0 and at most 1, and --divisors at least 1");
    }
  }

  List<Point> points(ReferenceClip clip) {
    Set<Candidate> candidates = new LinkedHashSet<>();
    for (double scale : scales) {
      candidates.add(new Candidate(clip.size(), clip.fps(), clip.size().scaled(scale), 1));
    }
    for (int divisor : divisors) {
      candidates.add(
          new Candidate(clip.size(), clip.fps(), clip.size().scaled(FRAME_DROP_SCALE), divisor));
    }
    List<Point> points = new ArrayList<>();
    double rateScale = Math.pow(clip.size().pixels() / PIXELS_AT_720P, 0.75);
    for (BitRate rateAt720p : ratesAt720p) {
      BitRate rate = BitRate.ofKbps(Math.max(1, Math.rint(rateAt720p.kbps() * rateScale)));
      candidates.forEach(candidate -> points.add(new Point(clip, candidate, rate)));
    }
    return points;
  }
}
