package dev.streamfit.study;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The statistics of a viewing test's votes. */
public final class VoteAnalysis {
  private static final int DECIMALS = 6;

  private final Ratings ratings = new Ratings();
  private final Preferences preferences = new Preferences();
  private final Screening screening;
  private final boolean screened;
  private final Map<String, MeanScore> mos = new LinkedHashMap<>();
  private final Map<String, MeanScore> dmos = new LinkedHashMap<>();
  private List<MetricTable.MetricAgreement> metrics = List.of();

  /**
   * Reads tables of ratings or of choices between pairs.
   *
   * @param screened whether to leave out the viewers whom screening rejects
   */
  public VoteAnalysis(List<Path> files, boolean screened) {
    this.screened = screened;
    for (Path file : files) {
      read(file);
    }
    if (ratings.videos().isEmpty() && preferences.results().isEmpty()) {
      throw new StreamfitException(
          Kind.BAD_INPUT,
          files.get(0)
              + ": has no votes; it needs the columns 'viewer' and 'score', or 'preferred' and 'other', or a column for each viewer");
    }
    screening = Screening.of(ratings);
    List<String> kept =
        ratings.viewers().stream()
            .filter(viewer -> !screened || !screening.rejects(viewer))
            .toList();
    double top = ratings.scaleTop();
    for (String video : ratings.videos()) {
      keep(mos, video, kept.stream().mapToDouble(viewer -> ratings.score(video, viewer)));
      // Eq. 3.16, with the top of the scale for its 100.
      keep(
          dmos,
          video,
          kept.stream()
              .mapToDouble(
                  viewer ->
                      ratings.score(video, viewer) - ratings.referenceScore(video, viewer) + top));
    }
  }

  private static void keep(Map<String, MeanScore> estimates, String video, DoubleStream values) {
    MeanScore estimate = MeanScore.of(values);
    if (estimate.count() > 0) {
      estimates.put(video, estimate);
    }
  }

  private void read(Path file) {
    Csv table = Csv.read(file, VoteColumns.VIDEO);
    if (table.has(VoteColumns.PREFERRED)) {
      preferences.add(table);
    } else if (table.has(VoteColumns.SCORE) != table.has(VoteColumns.VIEWER)) {
      throw new StreamfitException(
          Kind.BAD_INPUT,
          file + ": a table with a row for each vote needs both 'viewer' and 'score'");
    } else {
      ratings.add(table);
    }
  }

  /**
   * Judges metrics against DMOS if every video has one, and otherwise against MOS.
   *
   * @param columns those to judge; none means all
   */
  public void judgeMetrics(Path table, List<String> columns) {
    metrics = MetricTable.judge(table, columns, allHaveDmos() ? dmos : mos);
  }

  private boolean allHaveDmos() {
    return dmos.size() == mos.size();
  }

  /** A row for each rated video, as {@code calibrate} reads it; for pairs, a row for each pair. */
  public String toCsv() {
    if (mos.isEmpty()) {
      return Csv.line("preferred", "other", "wins", "losses", "p", "adjusted_p")
          + preferences.results().stream()
              .map(
                  pair ->
                      Csv.line(
                          pair.preferred(),
                          pair.other(),
                          pair.wins(),
                          pair.losses(),
                          pair.p(),
                          pair.adjustedP()))
              .collect(Collectors.joining());
    }
    StringBuilder csv =
        new StringBuilder(Csv.line("video", "mos", "ci", "viewers", "dmos", "dmos_ci"));
    mos.forEach(
        (video, own) -> {
          MeanScore relative = dmos.getOrDefault(video, MeanScore.of(DoubleStream.empty()));
          csv.append(
              Csv.line(
                  video,
                  round(own.mean()),
                  round(own.halfInterval()),
                  own.count(),
                  round(relative.mean()),
                  round(relative.halfInterval())));
        });
    return csv.toString();
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("version", 1);
    ObjectNode panel =
        json.putObject("screening")
            .put("applied", screened)
            .put("threshold", round(screening.threshold()));
    ArrayNode viewers = panel.putArray("viewers");
    ratings
        .viewers()
        .forEach(
            viewer ->
                viewers
                    .addObject()
                    .put("viewer", viewer)
                    .put(
                        "correlation",
                        round(screening.correlations().getOrDefault(viewer, Double.NaN)))
                    .put("rejected", screening.rejects(viewer)));
    ArrayNode videos = json.putArray("videos");
    mos.forEach(
        (video, own) -> {
          ObjectNode row =
              videos
                  .addObject()
                  .put("video", video)
                  .put("viewers", own.count())
                  .put("mos", round(own.mean()))
                  .put("ci", round(own.halfInterval()));
          Optional.ofNullable(dmos.get(video))
              .ifPresent(
                  relative ->
                      row.put("dmos", round(relative.mean()))
                          .put("dmos_ci", round(relative.halfInterval())));
        });
    ArrayNode pairs = json.putArray("pairs");
    preferences
        .results()
        .forEach(
            pair ->
                pairs
                    .addObject()
                    .put("preferred", pair.preferred())
                    .put("other", pair.other())
                    .put("wins", pair.wins())
                    .put("losses", pair.losses())
                    .put("p", pair.p())
                    .put("adjusted_p", pair.adjustedP())
                    .put("significant", pair.significant()));
    ArrayNode judged = json.putArray("metrics");
    metrics.forEach(
        metric ->
            describe(
                judged
                    .addObject()
                    .put("metric", metric.name())
                    .put("against", allHaveDmos() ? "dmos" : "mos"),
                metric.agreement()));
    return json;
  }

  private void describe(ObjectNode json, Agreement agreement) {
    json.put("videos", agreement.count()).put("spearman", round(agreement.spearman()));
    put(json, "pearson", agreement.pearson(), agreement.pearsonInterval());
    put(json, "rmse", agreement.rmse(), agreement.rmseInterval());
    put(json, "outlier_ratio", agreement.outlierRatio(), agreement.outlierRatioInterval());
    MetricTable.MetricAgreement best = metrics.get(0);
    if (json.path("metric").asText().equals(best.name())) {
      return;
    }
    Agreement.Difference difference = agreement.against(best.agreement());
    json.putObject("p_against_best")
        .put("pearson", difference.pearsonP())
        .put("rmse", difference.rmseP())
        .put("outlier_ratio", difference.outlierRatioP());
  }

  private static void put(ObjectNode json, String name, double value, Agreement.Interval interval) {
    json.put(name, round(value))
        .putArray(name + "_interval")
        .add(round(interval.low()))
        .add(round(interval.high()));
  }

  private static double round(double value) {
    return Json.round(value, DECIMALS);
  }
}
