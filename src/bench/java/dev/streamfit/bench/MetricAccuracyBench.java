package dev.streamfit.bench;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.compare.RealFootageTest;
import dev.streamfit.compare.Scoring;
import dev.streamfit.compare.align.Alignment;
import dev.streamfit.io.Source;
import dev.streamfit.picture.Picture;
import dev.streamfit.testing.Excerpt;
import dev.streamfit.testing.Shared;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * On every real clip: the metrics against libvmaf's, and their order on a ladder; or, with the
 * argument {@code alignment}, that.
 */
public final class MetricAccuracyBench {
  private static final int LIBVMAF_FRAMES = 6;
  private static final int LATE_FRAMES = 3;
  private static final int CUT_FRAMES = 2;

  private MetricAccuracyBench() {}

  public static void main(String[] arguments) {
    if (List.of(arguments).contains("alignment")) {
      Shared.clips()
          .forEach(
              clip ->
                  System.out.printf(
                      "%-18s%s%n", clip.getFileName(), alignments(Excerpt.of(clip, 0, 2, 0.5))));
      return;
    }
    Map<Metric, Double> largest = new TreeMap<>();
    for (Path clip : Shared.clips()) {
      RealFootageTest.differencesFromLibvmaf(clip, LIBVMAF_FRAMES)
          .forEach((metric, difference) -> largest.merge(metric, difference, Math::max));
      System.out.printf(
          "%-18s misordered %s%n",
          clip.getFileName(),
          RealFootageTest.misordered(Excerpt.of(clip, 0.3, 0.2, 1), 22, 28, 34, 40, 46));
    }
    largest.forEach(
        (metric, difference) ->
            System.out.printf(
                Locale.ROOT,
                "%s: at most %.6f from libvmaf in any frame%n",
                metric.id(),
                difference));
  }

  /**
   * The offset and dropped frames found in an encode that is in step, and in one that is late and
   * cut.
   */
  private static String alignments(Excerpt excerpt) {
    List<Picture> edited =
        new ArrayList<>(excerpt.pictures().subList(LATE_FRAMES, excerpt.pictures().size()));
    edited.subList(edited.size() / 2, edited.size() / 2 + CUT_FRAMES).clear();
    Source reference = Source.of("reference", excerpt.encoded("qp=8"));
    StringBuilder found = new StringBuilder();
    for (int qp : new int[] {28, 42}) {
      found.append(" QP ").append(qp).append(':');
      for (Excerpt version : List.of(excerpt, new Excerpt(excerpt.info(), edited))) {
        Alignment alignment =
            Comparison.of(
                    reference,
                    Source.of("version", version.encoded("qp=" + qp)),
                    Scoring.of(List.of(Metric.PSNR)),
                    share -> {})
                .alignment();
        List<Long> wanted =
            version == excerpt
                ? List.of(0L, 0L, 0L)
                : List.of((long) LATE_FRAMES, (long) CUT_FRAMES, 0L);
        boolean right =
            wanted.equals(
                List.of(
                    (long) alignment.offsetFrames(),
                    (long) alignment.droppedFrames(),
                    alignment.stalledUs()));
        found
            .append(version == excerpt ? " in step " : ", edited ")
            .append(right ? "right" : "WRONG " + alignment.notes());
      }
    }
    return found.toString();
  }
}
