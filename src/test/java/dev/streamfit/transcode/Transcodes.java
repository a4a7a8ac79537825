package dev.streamfit.transcode;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.Source;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.settings.RateTrace;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Short ways to run a transcode in a test. */
public final class Transcodes {
  /** A finished transcode with its frames in the order shown. */
  public record Done(Path file, Result result, List<FrameRecord> frames) {
    public List<Witness.Shown> packets() {
      return Witness.packets(file, "V:0");
    }
  }

  private Transcodes() {}

  public static Settings at(double kbps) {
    return Settings.of(new Target.VideoRate(BitRate.ofKbps(kbps))).withCopyAllowed(false);
  }

  public static Done run(Path source, Path output, Settings settings) {
    return run(Source.of(source), output, settings, frame -> {});
  }

  public static Done run(
      Source source, Path output, Settings settings, Consumer<FrameRecord> watcher) {
    List<FrameRecord> frames = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void onFrame(FrameRecord frame) {
            frames.add(frame);
            watcher.accept(frame);
          }
        };
    Result result = Transcoder.transcode(source, Output.of(output), settings, listener);
    frames.sort(Comparator.comparingLong(FrameRecord::timeUs));
    assertThat(Witness.decodingErrors(output)).isEmpty();
    return new Done(output, result, frames);
  }

  public static RateTrace trace(double... secondsAndKbps) {
    return new RateTrace(
        IntStream.range(0, secondsAndKbps.length / 2)
            .mapToObj(
                at ->
                    new RateTrace.Period(
                        Times.micros(secondsAndKbps[2 * at]),
                        BitRate.ofKbps(secondsAndKbps[2 * at + 1]),
                        0))
            .toList());
  }
}
