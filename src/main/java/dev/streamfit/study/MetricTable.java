package dev.streamfit.study;

import dev.streamfit.io.Csv;
import dev.streamfit.io.Failures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** Judges a table of metrics against viewers' scores, after Zhang's section 3.4.1. */
final class MetricTable {
  private static final String NOT_METRICS = "frame|seconds";

  /** Fisher's interval for a correlation needs four points. */
  private static final int MIN_VIDEOS = 4;

  /** A line has a slope and an intercept. */
  private static final int FITTED_PARAMETERS = 2;

  /** One metric, once a straight line has mapped it to the viewers' scale. */
  record MetricAgreement(String name, Agreement agreement) {}

  private MetricTable() {}

  /**
   * The metrics, the best first. Several rows for one video, such as one a frame, are averaged.
   *
   * @param wanted the columns to judge; none means all that hold numbers and vary
   */
  static List<MetricAgreement> judge(
      Path file, List<String> wanted, Map<String, MeanScore> scores) {
    Csv table =
        Csv.read(
            file,
            Stream.concat(Stream.of(VoteColumns.VIDEO), wanted.stream()).toArray(String[]::new));
    Map<String, List<Csv.Row>> rows = join(table, scores.keySet());
    if (rows.size() < MIN_VIDEOS) {
      String reason = "names %s of the rated videos; at least %s are needed";
      throw Failures.badInput(file, reason.formatted(rows.size(), MIN_VIDEOS));
    }
    List<MetricAgreement> judged = new ArrayList<>();
    for (int column :
        wanted.isEmpty()
            ? VoteColumns.numeric(table, NOT_METRICS)
            : wanted.stream().map(table::indexOf).toList()) {
      List<Double> values = new ArrayList<>();
      List<MeanScore> targets = new ArrayList<>();
      for (Map.Entry<String, List<Csv.Row>> video : rows.entrySet()) {
        OptionalDouble mean =
            video.getValue().stream()
                .flatMapToDouble(row -> row.optionalNumber(column).stream())
                .average();
        if (mean.isPresent()) {
          values.add(mean.getAsDouble());
          targets.add(scores.get(video.getKey()));
        }
      }
      String name = table.columns().get(column);
      if (values.size() >= MIN_VIDEOS && values.stream().distinct().count() > 1) {
        judged.add(new MetricAgreement(name, fit(values, targets)));
      } else if (!wanted.isEmpty()) {
        throw Failures.badInput(file, "'" + name + "' has too few different values to judge");
      }
    }
    if (judged.isEmpty()) {
      throw Failures.badInput(file, "has no column of numbers that vary");
    }
    return judged.stream()
        .sorted(Comparator.comparingDouble(one -> -one.agreement().pearson()))
        .toList();
  }

  /** Each rated video's rows: by its name, or else by a file name that no other rated video has. */
  private static Map<String, List<Csv.Row>> join(Csv table, Set<String> videos) {
    Map<String, List<String>> byFileName =
        videos.stream().collect(Collectors.groupingBy(VoteColumns::fileName));
    Map<String, List<Csv.Row>> rows = new LinkedHashMap<>();
    for (Csv.Row row : table.rows()) {
      String name = row.text(VoteColumns.VIDEO);
      List<String> matches =
          videos.contains(name)
              ? List.of(name)
              : byFileName.getOrDefault(VoteColumns.fileName(name), List.of());
      if (matches.size() == 1) {
        List<Csv.Row> videoRows = rows.computeIfAbsent(matches.get(0), unused -> new ArrayList<>());
        String earlier = videoRows.isEmpty() ? name : videoRows.get(0).text(VoteColumns.VIDEO);
        if (!earlier.equals(name)) {
          throw row.fault(
              "'%s' and '%s' could both be the rated '%s'"
                  .formatted(name, earlier, matches.get(0)));
        }
        videoRows.add(row);
      }
    }
    return rows;
  }

  private static Agreement fit(List<Double> values, List<MeanScore> targets) {
    SimpleRegression line = new SimpleRegression();
    IntStream.range(0, values.size())
        .forEach(at -> line.addData(values.get(at), targets.get(at).mean()));
    return Agreement.of(
        values.stream().mapToDouble(line::predict).toArray(),
        targets.stream().mapToDouble(MeanScore::mean).toArray(),
        targets.stream().mapToDouble(MeanScore::halfInterval).toArray(),
        FITTED_PARAMETERS);
  }
}
