package dev.streamfit.bench;

import dev.streamfit.compare.Inspection;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.metric.Decibels;
import dev.streamfit.metric.blind.BlindFeatures;
import dev.streamfit.metric.blind.BlindQualityModel;
import dev.streamfit.metric.reference.FrameMetric;
import dev.streamfit.metric.reference.GradientSimilarity;
import dev.streamfit.metric.reference.GradientVariant;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import dev.streamfit.study.Agreement;
import dev.streamfit.study.TrainingSet;
import dev.streamfit.testing.Excerpt;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Damages excerpts of the real footage, labels them with a full-reference metric, and validates
 * inspect's model with whole clips left out. With a file as its argument, it writes the model
 * there. What it measures stays in {@code target/inspect-examples}; delete that when the features
 * change.
 */
public final class InspectModelBench {
  private static final Path MEASURED = Path.of("target", "inspect-examples");
  private static final double EXCERPT_SECONDS = 0.5;

  /** The label is 100 from this many decibels up, where nothing can be seen. */
  private static final double TOP_DECIBELS = 30;

  /** Other footage, which no model is trained on. */
  private static final List<String> UNSEEN =
      List.of(
          "anamorphic-sar-2-1.mp4",
          "full-range.mp4",
          "hdr-hlg-hevc.mp4",
          "multi-audio-subtitles.mkv",
          "rotated-180.mp4",
          "rotated-90.mov",
          "vfr-screen-recording.mp4",
          "yuv422-10bit-prores.mov");

  private record Labelled(String version, TrainingSet.Example example) {}

  private InspectModelBench() {}

  public static void main(String[] arguments) throws IOException {
    Files.createDirectories(MEASURED);
    List<Labelled> real = new ArrayList<>();
    for (Path clip : Shared.clips()) {
      // Smaller copies are sharper, and have lost the grid of the clip's own codec.
      real.addAll(
          examples(
              clip.getFileName().toString(),
              () ->
                  Stream.of(
                      Excerpt.of(clip, 0.2, EXCERPT_SECONDS, 1),
                      Excerpt.of(clip, 0.6, EXCERPT_SECONDS, 0.5),
                      Excerpt.of(clip, 0.4, EXCERPT_SECONDS, 0.75),
                      Excerpt.of(clip, 0, EXCERPT_SECONDS, 0.35))));
    }
    // Without these, clean graphics look so unlike anything known that they score as damaged.
    List<Labelled> drawn = new ArrayList<>();
    for (Scene scene : List.of(Scene.PAGE, Scene.LANDSCAPE, Scene.BALLS)) {
      drawn.addAll(
          examples(
              "drawn-" + scene.name().toLowerCase(Locale.ROOT),
              () ->
                  Stream.of(new Size(480, 270), new Size(854, 480))
                      .map(size -> Excerpt.drawn(scene, size, 15))));
    }
    TrainingSet training =
        new TrainingSet(
            Stream.concat(real.stream(), drawn.stream()).map(Labelled::example).toList());
    report(
        "each clip left out in turn",
        real,
        Arrays.copyOf(training.crossValidatedPredictions(), real.size()));
    BlindQualityModel model = training.model("0 to 100, learned from 4s-sg-sim, not from viewers");
    if (arguments.length > 0) {
      PendingFile.write(Path.of(arguments[0]), Json.compact(model.toJson()) + "\n");
    }
    List<Labelled> unseen =
        UNSEEN.stream()
            .flatMap(
                name ->
                    examples(
                        name,
                        () ->
                            Stream.of(
                                Excerpt.of(
                                    Shared.path("media/awkward").resolve(name),
                                    0.3,
                                    EXCERPT_SECONDS,
                                    0.5)))
                        .stream())
            .toList();
    report(
        "other footage",
        unseen,
        unseen.stream().mapToDouble(one -> model.predict(one.example().features())).toArray());
  }

  private static List<Labelled> examples(String source, Supplier<Stream<Excerpt>> excerpts) {
    Path file = MEASURED.resolve(source + ".csv");
    if (!Files.exists(file)) {
      System.err.println("measuring " + source);
      PendingFile.write(
          file, excerpts.get().map(InspectModelBench::measure).collect(Collectors.joining()));
    }
    Csv table = Csv.read(file, "version", "index");
    return table.rows().stream()
        .map(
            row -> {
              BlindFeatures features = new BlindFeatures();
              table.columns().stream()
                  .skip(2)
                  .forEach(name -> features.add(name, row.number(name)));
              double label =
                  100 * Math.min(1, Decibels.ofSimilarity(row.number("index")) / TOP_DECIBELS);
              return new Labelled(
                  row.text("version"),
                  new TrainingSet.Example(source, features, label, Double.NaN));
            })
        .toList();
  }

  private static String measure(Excerpt excerpt) {
    FrameMetric labeller =
        new GradientSimilarity(
            excerpt.info().size(),
            GradientVariant.sgSim(
                GradientVariant.Pooling.GAUSSIAN, GradientVariant.Scaling.FOUR_SCALES));
    StringBuilder rows = new StringBuilder();
    versions(excerpt)
        .forEach(
            (version, encode) -> {
              BlindFeatures features = Inspection.featuresOf(Source.of(version, encode));
              if (rows.isEmpty()) {
                rows.append(
                    Csv.line(
                        Stream.concat(Stream.of("version", "index"), features.names().stream())
                            .toArray()));
              }
              rows.append(
                  Csv.line(
                      Stream.concat(
                              Stream.of(version, excerpt.score(encode, labeller)),
                              features.names().stream().map(features::get))
                          .toArray()));
            });
    return rows.toString();
  }

  private static Map<String, byte[]> versions(Excerpt excerpt) {
    Map<String, byte[]> versions = new LinkedHashMap<>();
    versions.put("clean", excerpt.encoded("qp=18"));
    for (int qp : new int[] {26, 33, 40, 48}) {
      versions.put("coded " + qp, excerpt.encoded("qp=" + qp));
    }
    versions.put("blocky 38", excerpt.encoded("qp=38:no-deblock=1"));
    versions.put("blocky 47", excerpt.encoded("qp=47:no-deblock=1"));
    versions.put("blocky jpeg 20", excerpt.blocky(0.2f).encoded("qp=18"));
    versions.put("blocky jpeg 6", excerpt.blocky(0.06f).encoded("qp=18"));
    for (double factor : new double[] {2.5, 4.5, 9}) {
      versions.put("blurred " + factor, excerpt.blurred(factor).encoded("qp=20"));
    }
    versions.put("lossy 3", Excerpt.lossy(excerpt.encoded("qp=22:slices=4"), 0.03, 1));
    versions.put("lossy 10", Excerpt.lossy(versions.get("coded 26"), 0.1, 2));
    versions.put("lossy 20", Excerpt.lossy(excerpt.encoded("qp=22:slices=8:bframes=0"), 0.2, 3));
    return versions;
  }

  private static void report(String title, List<Labelled> rows, double[] predictions) {
    double[] labels = rows.stream().mapToDouble(row -> row.example().score()).toArray();
    Agreement all = Agreement.of(predictions, labels, Double.NaN);
    System.out.printf(
        Locale.ROOT,
        "%s, %d examples: Spearman %.3f, Pearson %.3f, RMSE %.1f%n",
        title,
        all.count(),
        all.spearman(),
        all.pearson(),
        all.rmse());
    IntStream.range(0, rows.size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                at -> rows.get(at).example().source(), TreeMap::new, Collectors.toList()))
        .forEach(
            (clip, own) ->
                System.out.printf(
                    Locale.ROOT,
                    "  %-26s Spearman %.3f%n",
                    clip,
                    Agreement.spearman(
                        own.stream().mapToDouble(at -> predictions[at]).toArray(),
                        own.stream().mapToDouble(at -> labels[at]).toArray())));
    Map<String, IntSummaryStatistics> belowClean = new TreeMap<>();
    double clean = Double.NaN;
    for (int at = 0; at < rows.size(); at++) {
      String kind = rows.get(at).version().replaceFirst(" .*", "");
      if (kind.equals("clean")) {
        clean = predictions[at];
      } else {
        belowClean
            .computeIfAbsent(kind, unused -> new IntSummaryStatistics())
            .accept(predictions[at] < clean ? 1 : 0);
      }
    }
    belowClean.forEach(
        (kind, count) ->
            System.out.printf(
                "  %-26s below clean in %d of %d%n", kind, count.getSum(), count.getCount()));
  }
}
