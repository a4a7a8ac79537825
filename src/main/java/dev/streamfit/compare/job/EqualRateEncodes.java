package dev.streamfit.compare.job;

import dev.streamfit.cli.view.TranscodeProgress;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.Phrases;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TempFolder;
import dev.streamfit.picture.BitRate;
import dev.streamfit.qoe.Bounds;
import dev.streamfit.qoe.Mode;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The encodes of {@code compare --at}: streamfit's and plain x264's at each rate. */
public final class EqualRateEncodes implements AutoCloseable {
  public static final String OURS = "streamfit";
  public static final String THEIRS = "x264";

  private final Path reference;
  private final List<BitRate> rates;
  private final @Nullable Path keep;
  private final TempFolder scratch = new TempFolder();

  /** The encodes stay in {@code keep}, if there is one. */
  public EqualRateEncodes(Path reference, List<BitRate> rates, @Nullable Path keep) {
    this.reference = reference;
    this.rates = rates.stream().distinct().toList();
    this.keep = keep;
  }

  public void check(boolean overwrite) {
    if (keep == null) {
      return;
    }
    try {
      Files.createDirectories(keep);
    } catch (IOException e) {
      throw StreamfitException.writing(keep.toString(), e);
    }
    Stream.of(OURS, THEIRS)
        .forEach(
            side ->
                rates.forEach(
                    rate -> OutputGuard.writable(file(side, rate), overwrite, List.of(reference))));
  }

  private Path file(String side, BitRate rate) {
    return (keep == null ? scratch.path() : keep)
        .resolve(side + "-" + Phrases.number(rate.kbps(), 3) + "k.mp4");
  }

  /** Makes one side's encodes. */
  public List<Source> encode(String side) {
    List<Source> encodes = new ArrayList<>();
    for (BitRate rate : rates) {
      Settings settings = Settings.of(new Target.VideoRate(rate)).withCopyAllowed(false);
      if (side.equals(THEIRS)) {
        settings =
            settings
                .withRateModel(RateModel.X264)
                .withBounds(new Bounds(Mode.SNR, Integer.MAX_VALUE, 0, Double.POSITIVE_INFINITY));
      }
      Path file = file(side, rate);
      try (TranscodeProgress progress = new TranscodeProgress(null)) {
        Transcoder.transcode(Source.of(reference), Output.of(file), settings, progress);
      }
      encodes.add(
          keep == null
              ? new Renamed(file.getFileName().toString().replace(".mp4", ""), Source.of(file))
              : Source.of(file));
    }
    return encodes;
  }

  /** Hides a temporary file's path. */
  private record Renamed(String name, Source source) implements Source {
    @Override
    public ReadableByteChannel open() throws IOException {
      return source.open();
    }

    @Override
    public Access access() {
      return source.access();
    }
  }

  @Override
  public void close() {
    scratch.close();
  }
}
