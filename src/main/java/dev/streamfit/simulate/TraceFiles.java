package dev.streamfit.simulate;

import dev.streamfit.abr.TraceLink;
import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.settings.RateTrace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds and reads network traces. */
public final class TraceFiles {
  private TraceFiles() {}

  /** Each named file, and the JSON and CSV files in each named folder and its direct subfolders. */
  public static List<Path> find(List<Path> places) {
    return places.stream().flatMap(place -> filesAt(place).stream()).distinct().toList();
  }

  private static List<Path> filesAt(Path place) {
    if (!Files.isDirectory(place)) {
      return List.of(place);
    }
    try (Stream<Path> all = Files.walk(place, 2, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files = all.filter(TraceFiles::isTrace).sorted().toList();
      if (files.isEmpty()) {
        throw Failures.badInput(place, "holds no .json or .csv trace");
      }
      return files;
    } catch (IOException e) {
      throw StreamfitException.reading(place.toString(), e);
    } catch (UncheckedIOException e) {
      throw StreamfitException.reading(place.toString(), Objects.requireNonNull(e.getCause()));
    }
  }

  private static boolean isTrace(Path file) {
    return Files.isRegularFile(file) && file.toFile().getName().matches("(?is)[^.].*\\.(json|csv)");
  }

  /**
   * The links by file name, or by path if two files share a name.
   *
   * @param latencySeconds replaces the traces' own, unless it is null
   */
  public static Map<String, TraceLink> read(List<Path> files, @Nullable Double latencySeconds) {
    boolean namesDiffer = files.stream().map(Path::getFileName).distinct().count() == files.size();
    Map<String, TraceLink> links = new LinkedHashMap<>();
    for (Path file : files) {
      List<TraceLink.Period> periods = new ArrayList<>();
      for (var period : RateTrace.periods(file)) {
        double seconds = Times.seconds(period.durationUs());
        double latency =
            latencySeconds == null ? Times.seconds(period.latencyUs()) : latencySeconds;
        periods.add(new TraceLink.Period(seconds, period.rate().kbps(), latency));
      }
      links.put(String.valueOf(namesDiffer ? file.getFileName() : file), new TraceLink(periods));
    }
    return links;
  }
}
