package dev.streamfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.proxy.Evidence;
import dev.streamfit.proxy.FileVariant;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * Streams real clips at 400 kbit/s: how far the luma PSNR jumps at the joins, and what share of the
 * bytes is the picture's.
 */
public final class JoinsBench {
  private static final List<String> CLIPS =
      List.of(
          "bedroom.mp4",
          "craft.mp4",
          "cups.mp4",
          "dog.mp4",
          "fireworks.mp4",
          "flower.mp4",
          "juggle.mp4",
          "night-street.mp4");

  private JoinsBench() {}

  public static void main(String[] args) throws IOException {
    try (ProxyScratch scratch = new ProxyScratch();
        ServeProcess proxy = scratch.serve(scratch.folder)) {
      Table table =
          new Table(
              "With 128 kbit/s stereo, at kbps=400",
              "Clip",
              "Picture's share, %",
              "Stated mean over true",
              "Jumps, dB",
              "Quality",
              "PSNR");
      DoubleSummaryStatistics signed = new DoubleSummaryStatistics();
      DoubleSummaryStatistics sizes = new DoubleSummaryStatistics();
      for (String clip : CLIPS) {
        Path file = scratch.folder.resolve(clip);
        Witness.ffmpeg(
            "-i",
            Shared.clip(clip),
            "-ss",
            20,
            "-i",
            Shared.path("media/wide/steel.webm"),
            "-map",
            "0:v",
            "-map",
            "1:a",
            "-shortest",
            "-c:v",
            "copy",
            "-b:a",
            "128k",
            file);
        FileVariant variant =
            FileVariant.of(Rig.send("GET", proxy.url("/" + clip + "/master.m3u8?kbps=400")), 0);
        Path video = FileVariant.track(variant.video(), scratch.folder);
        double bytes = (double) Arrays.stream(variant.segmentBytes()).sum();
        List<Double> jumps = Evidence.jumpsAtJoinsDb(video, file, variant.video().durations());
        jumps.forEach(signed::accept);
        jumps.forEach(jump -> sizes.accept(Math.abs(jump)));
        JsonNode score = Footage.judge(file, video);
        table.row(
            clip,
            100 * Witness.packets(video, "v").stream().mapToInt(Witness.Shown::bytes).sum() / bytes,
            variant.attributes().number("AVERAGE-BANDWIDTH") / (8 * bytes / variant.seconds()),
            jumps.stream().map(jump -> Json.round(jump, 1)).toList(),
            score.path("quality").asDouble(),
            score.path("psnr").asDouble());
      }
      new Table("Jumps, dB", "Joins", "Mean", "Mean size", "Largest")
          .row(sizes.getCount(), signed.getAverage(), sizes.getAverage(), sizes.getMax());
    }
  }
}
