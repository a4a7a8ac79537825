package dev.streamfit.compare.job;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Scoring;
import dev.streamfit.compare.report.ComparisonReport;
import dev.streamfit.compare.report.ComparisonReport.Group;
import dev.streamfit.io.Folders;
import dev.streamfit.io.OutputGuard;
import dev.streamfit.io.Phrases;
import dev.streamfit.io.Source;
import dev.streamfit.io.TempFolder;
import dev.streamfit.picture.BitRate;
import dev.streamfit.qoe.Bounds;
import dev.streamfit.qoe.Mode;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Scores videos against one reference. Temporary encodes last until it is closed. */
public final class ComparisonJob implements AutoCloseable {
  private static final String STREAMFIT = "streamfit";
  private static final String X264 = "x264";

  private final Path reference;
  private final Scoring scoring;
  private final Supplier<DoubleConsumer> scoringProgress;
  private @Nullable TempFolder temporary;

  /** {@code scoringProgress} is asked once for each group of videos, and told the share done. */
  public ComparisonJob(Path reference, Scoring scoring, Supplier<DoubleConsumer> scoringProgress) {
    this.reference = reference;
    this.scoring = scoring;
    this.scoringProgress = scoringProgress;
  }

  /** Scores videos each for itself or, if {@code versus} has any, as two groups. */
  public ComparisonReport scoreFiles(List<Path> videos, List<Path> versus) {
    Group first = score("the first side", videos.stream().map(Source::of).toList());
    if (versus.isEmpty()) {
      return new ComparisonReport(scoring, first.videos());
    }
    Group second = score("the second side", versus.stream().map(Source::of).toList());
    return ComparisonReport.of(scoring, first, second);
  }

  /**
   * Encodes the reference at each rate with streamfit and with plain x264, and scores both groups.
   *
   * @param keep the folder for the encodes; null to delete them on closing
   */
  public ComparisonReport scoreAgainstX264(
      List<BitRate> rates, @Nullable Path keep, boolean overwrite, Listener listener) {
    temporary = new TempFolder();
    Path folder = keep == null ? temporary.path() : Folders.create(keep);
    for (String encoder : List.of(STREAMFIT, X264)) {
      for (BitRate rate : rates) {
        OutputGuard.writable(
            folder.resolve(name(encoder, rate) + ".mp4"), overwrite, List.of(reference));
      }
    }
    List<Group> groups = new ArrayList<>();
    for (String encoder : List.of(STREAMFIT, X264)) {
      List<Source> encodes = new ArrayList<>();
      for (BitRate rate : rates.stream().distinct().toList()) {
        Path file = folder.resolve(name(encoder, rate) + ".mp4");
        Transcoder.transcode(
            Source.of(reference), Output.of(file), settings(encoder, rate), listener);
        encodes.add(keep == null ? Source.of(name(encoder, rate), file) : Source.of(file));
      }
      groups.add(score(encoder, encodes));
    }
    return ComparisonReport.of(scoring, groups.get(0), groups.get(1));
  }

  private static String name(String encoder, BitRate rate) {
    return encoder + "-" + Phrases.number(rate.kbps(), 3) + "k";
  }

  /** Plain x264 uses its own rate control, at the source's size and frame rate. */
  private static Settings settings(String encoder, BitRate rate) {
    Settings settings = Settings.of(new Target.VideoRate(rate)).withCopyAllowed(false);
    Bounds unscaled = new Bounds(Mode.SNR, Integer.MAX_VALUE, 0, Double.POSITIVE_INFINITY);
    return encoder.equals(X264)
        ? settings.withRateModel(RateModel.X264).withBounds(unscaled)
        : settings;
  }

  private Group score(String groupName, List<Source> videos) {
    DoubleConsumer groupProgress = scoringProgress.get();
    List<Comparison> scored = new ArrayList<>();
    for (Source video : videos) {
      int done = scored.size();
      DoubleConsumer progress = share -> groupProgress.accept((done + share) / videos.size());
      scored.add(Comparison.of(Source.of(reference), video, scoring, progress));
    }
    return new Group(groupName, scored);
  }

  @Override
  public void close() {
    if (temporary != null) {
      temporary.close();
    }
  }
}
