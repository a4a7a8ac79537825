package dev.streamfit.bench;

import dev.streamfit.io.Source;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.settings.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** How near each low-latency frame, and each second, comes to its share, under each rate model. */
public final class LowLatencyBench {
  private static final double SECONDS = 4;

  private LowLatencyBench() {}

  public static void main(String[] args) throws IOException {
    Path output = Footage.scratch("low-latency.mp4");
    Table table =
        new Table(
            "Low latency, 640 wide: deviation in %",
            "kbit/s",
            "model",
            "P frame, mean",
            "P frame, worst clip",
            "worst second, mean",
            "worst second, worst clip",
            "clips with a second over 3%");
    for (int kbps : new int[] {200, 500}) {
      for (RateModel model : RateModel.values()) {
        DoubleSummaryStatistics frames = new DoubleSummaryStatistics();
        DoubleSummaryStatistics seconds = new DoubleSummaryStatistics();
        List<String> over = new ArrayList<>();
        for (Path clip : Shared.clips()) {
          VideoInfo info = Footage.info(clip);
          Settings settings =
              Footage.at(kbps)
                  .withFixed(Footage.fitted(info.size(), 640), 1)
                  .withVideoOnly(true)
                  .withWindow(Footage.window(0, SECONDS));
          Transcoder.transcode(
              Source.of(clip),
              Output.of(output),
              settings.withLowLatency(true).withRateModel(model),
              Listener.NONE);
          double shareBytes = kbps * 125 / info.frameRate().value();
          double[] shares =
              Witness.packets(output, "V:0").stream()
                  .mapToDouble(packet -> packet.bytes() / shareBytes)
                  .toArray();
          frames.accept(
              100
                  * Arrays.stream(shares)
                      .skip(1)
                      .map(share -> Math.abs(share - 1))
                      .average()
                      .orElseThrow());
          double worst = 100 * worstSecond(shares, (int) Math.round(info.frameRate().value()));
          seconds.accept(worst);
          if (worst > 3) {
            over.add(Footage.name(clip));
          }
        }
        table.row(
            kbps,
            model,
            frames.getAverage(),
            frames.getMax(),
            seconds.getAverage(),
            seconds.getMax(),
            over.size() > 5 ? over.size() : over);
      }
    }
  }

  /** Every run of a second's frames counts, the one with the I frame too. */
  private static double worstSecond(double[] shares, int fps) {
    return IntStream.rangeClosed(0, shares.length - fps)
        .mapToDouble(first -> Math.abs(Arrays.stream(shares, first, first + fps).sum() / fps - 1))
        .max()
        .orElseThrow();
  }
}
