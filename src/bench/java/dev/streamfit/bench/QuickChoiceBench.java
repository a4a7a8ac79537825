package dev.streamfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.Source;
import dev.streamfit.media.read.IdleReaders;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.packaging.adapt.RenditionPlanner;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.testing.Shared;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.FileSurvey;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a file's renditions lose by being chosen from a quick probe: where that choice is not {@code
 * transcode}'s, both are encoded alike and judged.
 */
public final class QuickChoiceBench {
  /** For 720p at 30 fps. They scale with the picture as the judge's do. */
  private static final List<Integer> RATES_KBPS = List.of(250, 700);

  private QuickChoiceBench() {}

  /**
   * The arguments name clips; without any, it takes all of the camera clips and some films and
   * screens.
   */
  public static void main(String[] args) throws IOException {
    List<Path> clips =
        new ArrayList<>(args.length > 0 ? Stream.of(args).map(Path::of).toList() : Shared.clips());
    if (args.length == 0) {
      Stream.of(
              "bunny-long.ts",
              "steel.webm",
              "presenter.mp4",
              "campus.avi",
              "motorway.mp4",
              "selfie.mp4",
              "game-snow.webm")
          .forEach(name -> clips.add(Shared.path("media/wide/" + name)));
    }
    Table table =
        new Table(
            "Where the choices differ",
            "Clip",
            "kbit/s",
            "transcode",
            "Quick",
            "Quality lost",
            "PSNR lost, dB");
    DoubleSummaryStatistics quality = new DoubleSummaryStatistics();
    DoubleSummaryStatistics psnr = new DoubleSummaryStatistics();
    for (Path clip : clips) {
      Settings any = Footage.at(1000).withVideoOnly(true).withCopyAllowed(false);
      Probe full = Transcoder.probe(Source.of(clip), any);
      Probe quick = probeQuickly(clip, any);
      for (int rate : RATES_KBPS) {
        int kbps = (int) (rate * Math.pow(full.video().size().pixels() / (1280.0 * 720), 0.75));
        Settings settings = any.withTarget(Footage.at(kbps).target());
        Choice best = Planner.plan(full, settings).analysis().chosen();
        Choice chosen = Planner.plan(quick, settings).analysis().chosen();
        boolean same = best.size().equals(chosen.size()) && best.divisor() == chosen.divisor();
        JsonNode bestScore = same ? Json.object() : judged(clip, settings, best);
        JsonNode score = same ? Json.object() : judged(clip, settings, chosen);
        double qualityLost =
            bestScore.path("quality").asDouble() - score.path("quality").asDouble();
        double psnrLost = bestScore.path("psnr").asDouble() - score.path("psnr").asDouble();
        quality.accept(qualityLost);
        psnr.accept(psnrLost);
        if (!same) {
          table.row(
              Footage.name(clip), kbps, describe(best), describe(chosen), qualityLost, psnrLost);
        }
      }
    }
    table.row(
        "Mean of all " + quality.getCount(), "", "", "", quality.getAverage(), psnr.getAverage());
    table.row("Worst", "", "", "", quality.getMax(), psnr.getMax());
  }

  private static Probe probeQuickly(Path clip, Settings settings) {
    try (IdleReaders readers = new IdleReaders()) {
      SeekableFile source = new SeekableFile(Source.of(clip), "", readers);
      SegmentedFile file = SegmentedFile.of(source.name(), FileSurvey.of(source));
      return new RenditionPlanner(settings).probe(source.with(file.seekIndex()), file);
    }
  }

  private static String describe(Choice choice) {
    return choice.size() + (choice.divisor() == 1 ? "" : " /" + choice.divisor());
  }

  private static JsonNode judged(Path clip, Settings settings, Choice choice) throws IOException {
    Path out = Footage.scratch("choice.mp4");
    Files.deleteIfExists(out);
    Transcoder.transcode(
        Source.of(clip),
        Output.of(out),
        settings.withFixed(choice.size(), choice.divisor()),
        Listener.NONE);
    return Footage.judge(clip, out);
  }
}
