package dev.streamfit.bench;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.model.HeaderFit;
import dev.streamfit.testing.Shared;
import dev.streamfit.transcode.X264Statistics;
import dev.streamfit.transcode.X264Statistics.Truth;
import dev.streamfit.transcode.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** Fits the header model to x264's statistics, and reports R² and the weights. */
public final class HeaderModelBench {
  private HeaderModelBench() {}

  public static void main(String[] args) throws IOException {
    List<List<Truth>> byClip = new ArrayList<>();
    for (Path clip : Shared.clips()) {
      List<Truth> frames = new ArrayList<>();
      for (int kbps : new int[] {200, 700}) {
        Settings settings =
            Footage.at(kbps)
                .withFixed(Footage.fitted(Footage.info(clip).size(), 640), 1)
                .withVideoOnly(true)
                .withWindow(Footage.window(0, 2));
        frames.addAll(X264Statistics.of(clip, settings, Footage.scratch(".")));
      }
      byClip.add(frames);
    }
    List<HeaderFit> fits =
        List.of(
            HeaderFit.TEXTURE,
            new HeaderFit(
                "the same by θ(1 − ρ) alone (Eq. 4.3)",
                0,
                List.of(BitTerm.COEFFICIENTS, BitTerm.INTRA_COEFFICIENTS)),
            HeaderFit.MOTION,
            new HeaderFit(
                "the same by vector differences alone (Eq. 4.10)",
                1,
                List.of(BitTerm.NON_ZERO_VECTOR_DIFFERENCES, BitTerm.ZERO_VECTOR_DIFFERENCES)),
            new HeaderFit("the same by vectors alone (Eq. 4.9)", 1, List.of(BitTerm.VECTORS)),
            HeaderFit.OTHER);
    Table table =
        new Table(
            "R², median over the clips", "part", "fitted to the clip", "fitted to the other clips");
    for (HeaderFit fit : fits) {
      table.row(
          fit.name(),
          median(byClip, own -> fit.rSquared(fit.weights(own), own)),
          median(
              byClip,
              own ->
                  fit.rSquared(
                      fit.weights(
                          byClip.stream()
                              .filter(other -> other != own)
                              .flatMap(List::stream)
                              .toList()),
                      own)));
    }
    for (HeaderFit fit : List.of(HeaderFit.TEXTURE, HeaderFit.MOTION, HeaderFit.OTHER)) {
      System.out.println(
          "\n" + fit.name() + ": " + fit.weights(byClip.stream().flatMap(List::stream).toList()));
    }
  }

  private static double median(List<List<Truth>> byClip, ToDoubleFunction<List<Truth>> value) {
    return new Median().evaluate(byClip.stream().mapToDouble(value).toArray());
  }
}
