package dev.streamfit.bench;

import dev.streamfit.io.Source;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.picture.ByteSize;
import dev.streamfit.picture.Times;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * How near files, segments and sizes land to their targets, as ffprobe counts them. Name parts to
 * run only those.
 */
public final class RateAccuracyBench {
  private static final int SEGMENT_KBPS = 300;

  private RateAccuracyBench() {}

  public static void main(String[] args) throws IOException {
    List<String> parts = args.length == 0 ? List.of("files", "segments", "sizes") : List.of(args);
    if (parts.contains("files")) {
      files();
    }
    if (parts.contains("segments")) {
      Table table =
          new Table(
              "Segments at 300 kbit/s, 640 wide: error in %",
              "length", "control", "count", "mean", "lowest", "highest");
      segments(table, 2);
      segments(table, 4);
    }
    if (parts.contains("sizes")) {
      sizes();
    }
  }

  private static double error(Path output, double seconds, double kbps) {
    return 100
        * (Witness.packets(output, "V:0").stream().mapToInt(Witness.Shown::bytes).sum()
                * 0.008
                / seconds
                / kbps
            - 1);
  }

  private static Result run(Path clip, Path output, Settings settings) {
    return Transcoder.transcode(Source.of(clip), Output.of(output), settings, Listener.NONE);
  }

  private static void files() throws IOException {
    Path output = Footage.scratch("file.mp4");
    List<Double> ours = new ArrayList<>();
    List<Double> theirs = new ArrayList<>();
    Table table =
        new Table(
            "Whole files: error in %",
            "clip",
            "kbit/s",
            "seconds",
            "size",
            "streamfit",
            "2 s peak over mean",
            "x264",
            "decodes");
    for (Path clip : Shared.clips()) {
      double seconds = Witness.videoSeconds(clip);
      for (int kbps : new int[] {150, 600}) {
        Result result = run(clip, output, Footage.at(kbps));
        Choice chosen = result.analysis().chosen();
        String decodes = Witness.decodingErrors(output).isEmpty() ? "yes" : "NO";
        if (result.analysis().fits()) {
          table.row(Footage.name(clip), kbps, seconds, "copied", "", "", "", decodes);
          continue;
        }
        double own = error(output, seconds, kbps);
        double peak = Witness.peakKbps(Witness.packets(output, "V:0")) / kbps;
        run(
            clip,
            output,
            Footage.at(kbps)
                .withFixed(chosen.size(), chosen.divisor())
                .withRateModel(RateModel.X264));
        double peer = error(output, seconds, kbps);
        table.row(Footage.name(clip), kbps, seconds, chosen.size(), own, peak, peer, decodes);
        if (seconds >= 4) {
          ours.add(own);
          theirs.add(peer);
        }
      }
    }
    Table summary =
        new Table(
            "Files of 4 s or more: error in %",
            "length", "control", "count", "mean", "lowest", "highest");
    summarise(summary, "whole", "streamfit", ours);
    summarise(summary, "whole", "x264", theirs);
  }

  private static void segments(Table table, int seconds) throws IOException {
    Path output = Footage.scratch("segment.mp4");
    for (RateModel model : List.of(RateModel.RHO, RateModel.X264)) {
      List<Double> errors = new ArrayList<>();
      for (Path clip : Shared.clips()) {
        VideoInfo info = Footage.info(clip);
        for (int start = 0;
            start + seconds <= Math.min(8, Times.seconds(info.durationUs()));
            start += seconds) {
          Settings settings =
              Footage.at(SEGMENT_KBPS)
                  .withFixed(Footage.fitted(info.size(), 640), 1)
                  .withVideoOnly(true)
                  .withWindow(Footage.window(start, seconds));
          Result result = run(clip, output, settings.withRateModel(model));
          errors.add(error(output, Times.seconds(result.durationUs()), SEGMENT_KBPS));
        }
      }
      summarise(table, seconds + " s", model == RateModel.RHO ? "streamfit" : "x264", errors);
    }
  }

  private static void sizes() throws IOException {
    Table table = new Table("Size targets: % full", "clip", "size", "mp4", "mkv", "ts", "tries");
    for (String name :
        List.of("bikes.mp4", "bunny.mp4", "craft.mp4", "foreman.mp4", "screencast.mp4")) {
      Path clip = Shared.clip(name);
      ByteSize size = new ByteSize(Math.round(Witness.videoSeconds(clip) * 30_000));
      List<Object> cells = new ArrayList<>(List.of(Footage.name(clip), size));
      AtomicInteger tries = new AtomicInteger();
      Listener counter =
          new Listener() {
            @Override
            public void onStart(Analysis analysis) {
              tries.incrementAndGet();
            }
          };
      for (String extension : List.of("mp4", "mkv", "ts")) {
        Path output = Footage.scratch("size." + extension);
        Transcoder.transcode(
            Source.of(clip), Output.of(output), Settings.of(new Target.FileSize(size)), counter);
        cells.add(100.0 * Files.size(output) / size.bytes());
      }
      cells.add(tries.get() + " for 3");
      table.row(cells.toArray());
    }
  }

  private static void summarise(Table table, String length, String control, List<Double> errors) {
    table.row(
        length,
        control,
        errors.size(),
        errors.stream().mapToDouble(Math::abs).average().orElseThrow(),
        Collections.min(errors),
        Collections.max(errors));
  }
}
