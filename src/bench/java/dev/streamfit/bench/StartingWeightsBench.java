package dev.streamfit.bench;

import dev.streamfit.bench.CountedEncode.CountedFrame;
import dev.streamfit.picture.Size;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.rate.model.StartingWeights;
import dev.streamfit.rate.model.WeightFit;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * Fits the default mode's starting weights to the packet sizes of real encodes, and compares them
 * with the shipped ones. With {@code --write}, the fit replaces those.
 */
public final class StartingWeightsBench {
  private static final Path FILE =
      Path.of("src/main/resources/dev/streamfit/rate/model/look-ahead.properties");
  private static final List<StartingWeights> TYPES =
      List.of(StartingWeights.I_FRAME, StartingWeights.P_FRAME, StartingWeights.B_FRAME);

  /** The later terms are counted only with low latency. */
  private static final Set<BitTerm> TERMS = EnumSet.range(BitTerm.COEFFICIENTS, BitTerm.SLICES);

  /** Footage that no fit sees, and that is unrelated to the clips that it does. */
  private static final List<String> UNSEEN =
      List.of(
          "browser.mp4",
          "game-snow.webm",
          "lineart.mp4",
          "motorway.mp4",
          "park.mp4",
          "presenter.mp4",
          "steel.webm",
          "waves.mp4");

  private static final int SECONDS = 4;

  /** The longer side of each picture size, with its rates in kbit/s. */
  private record Rung(int longSide, List<Integer> rates) {}

  private static final List<Rung> RUNGS =
      List.of(new Rung(480, List.of(100, 400)), new Rung(960, List.of(600)));

  /** Keeps a frame with next to no bits from ruling the fit. */
  private static final double MIN_FRAME_BITS = 1000;

  private static final int REWEIGHTINGS = 4;

  private StartingWeightsBench() {}

  public static void main(String[] args) throws IOException {
    boolean write = List.of(args).equals(List.of("--write"));
    if (!write && args.length > 0) {
      throw new IllegalArgumentException("usage: bin/bench starting-weights [--write]");
    }
    List<CountedEncode> encodes = encode(Shared.clips());
    List<CountedEncode> unseen =
        encode(UNSEEN.stream().map(Shared.path("media/wide")::resolve).toList());
    Table errors =
        new Table(
            "Error before any learning, in % of an encode's bits of that frame type",
            "frames", "clips", "weights", "median encode", "worst encode", "median bias");
    StringBuilder text =
        new StringBuilder(
            """
        # The default mode's starting weights: bits per count of each BitTerm, by frame type.
        #
        # Written by `bin/bench starting-weights --write`, which fits them to the packet sizes of the
        # benchmark clips. The default quality profile is calibrated on costs that these weights give,
        # so changing them means calibrating it again.
        """);
    for (StartingWeights type : TYPES) {
      Map<BitTerm, Double> shipped = type.of(RateModel.RHO);
      Map<BitTerm, Double> fitted = fit(type, encodes.stream());
      Map<Path, Map<BitTerm, Double>> without = new HashMap<>();
      for (Path clip : Shared.clips()) {
        without.put(clip, fit(type, encodes.stream().filter(each -> !each.clip().equals(clip))));
      }
      report(errors, type, "benchmark", "shipped", encodes, clip -> shipped);
      report(errors, type, "benchmark", "fitted to the other clips", encodes, without::get);
      report(errors, type, "unseen", "shipped", unseen, clip -> shipped);
      report(errors, type, "unseen", "fitted", unseen, clip -> fitted);
      text.append('\n');
      TERMS.forEach(
          term -> text.append(type + "." + term + " = " + fitted.getOrDefault(term, 0.0) + "\n"));
    }
    System.out.print("\n" + text);
    if (write) {
      Files.writeString(FILE, text);
    }
  }

  private static List<CountedEncode> encode(List<Path> clips) throws IOException {
    // Scaled beforehand and not compressed, so that x264 and stage one read the same pictures.
    Path pictures = Footage.scratch("starting-weights.y4m");
    List<CountedEncode> encodes = new ArrayList<>();
    for (Path clip : clips) {
      for (Rung rung : RUNGS) {
        Size size = Footage.fitted(Footage.info(clip).size(), rung.longSide());
        Files.deleteIfExists(pictures);
        Witness.ffmpeg(
            "-i", clip, "-t", SECONDS, "-fpsmax", 30, "-s", size, "-pix_fmt", "yuv420p", pictures);
        for (int kbps : rung.rates()) {
          encodes.add(CountedEncode.of(clip, pictures, kbps));
        }
      }
    }
    Files.deleteIfExists(pictures);
    return encodes;
  }

  /**
   * Least squares on relative errors. They are relative to the last round's prediction, since
   * errors relative to the real sizes would favour weights that are too low.
   */
  private static Map<BitTerm, Double> fit(StartingWeights type, Stream<CountedEncode> encodes) {
    List<CountedFrame> frames = encodes.flatMap(each -> each.framesOf(type).stream()).toList();
    List<BitTerm> terms =
        TERMS.stream()
            .filter(term -> term != BitTerm.VECTORS)
            .filter(
                term -> frames.stream().anyMatch(frame -> frame.counts().applyAsDouble(term) > 0))
            .toList();
    Map<BitTerm, Double> weights = Map.of();
    for (int round = 0; round <= REWEIGHTINGS; round++) {
      List<WeightFit.Row> rows = new ArrayList<>();
      for (CountedFrame frame : frames) {
        double scaleBits = round == 0 ? frame.bits() : WeightFit.bits(weights, frame.counts());
        rows.add(new WeightFit.Row(frame.counts(), frame.bits(), scaleBits + MIN_FRAME_BITS));
      }
      weights = WeightFit.nonNegative(terms, rows);
    }
    return weights;
  }

  private static void report(
      Table table,
      StartingWeights type,
      String clips,
      String name,
      List<CountedEncode> encodes,
      Function<Path, Map<BitTerm, Double>> weightsForClip) {
    DescriptiveStatistics perFrame = new DescriptiveStatistics();
    DescriptiveStatistics ofTotal = new DescriptiveStatistics();
    for (CountedEncode encode : encodes) {
      List<CountedFrame> frames = encode.framesOf(type);
      Map<BitTerm, Double> weights = weightsForClip.apply(encode.clip());
      double percent = 100 / frames.stream().mapToDouble(CountedFrame::bits).sum();
      double[] errors =
          frames.stream()
              .mapToDouble(frame -> WeightFit.bits(weights, frame.counts()) - frame.bits())
              .toArray();
      perFrame.addValue(percent * Arrays.stream(errors).map(Math::abs).sum());
      ofTotal.addValue(percent * Arrays.stream(errors).sum());
    }
    table.row(
        type,
        clips,
        name,
        perFrame.getPercentile(50),
        perFrame.getMax(),
        ofTotal.getPercentile(50));
  }
}
