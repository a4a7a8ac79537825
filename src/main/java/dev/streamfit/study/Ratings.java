package dev.streamfit.study;

import dev.streamfit.io.Csv;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Each viewer's score for each video. A viewer who rated a video twice counts once, with the mean.
 */
final class Ratings {
  /** The columns that are not viewers, in a table with a column for each viewer. */
  private static final String NOT_VIEWERS =
      "mos|dmos|ci|dmos ci|viewers|mean|average|sd|std|stdev|n|id|time";

  private final Map<String, Map<String, DoubleSummaryStatistics>> byVideo = new LinkedHashMap<>();
  private final Map<String, String> references = new HashMap<>();

  /** Each viewer's name as it was first written, by its key. */
  private final Map<String, String> viewers = new LinkedHashMap<>();

  /**
   * Adds a table with a row for each vote, or with a row for each video and a column for each
   * viewer.
   */
  void add(Csv table) {
    boolean rowPerVote = table.has(VoteColumns.VIEWER);
    List<Integer> columns = rowPerVote ? List.of() : VoteColumns.numeric(table, NOT_VIEWERS);
    for (Csv.Row row : table.rows()) {
      String video = VoteColumns.toNfc(row.text(VoteColumns.VIDEO));
      if (rowPerVote) {
        String viewer = VoteColumns.toNfc(row.text(VoteColumns.VIEWER));
        add(video, viewer, row.optionalNumber(VoteColumns.SCORE));
      }
      columns.forEach(at -> add(video, table.columns().get(at), row.optionalNumber(at)));
      String reference = VoteColumns.toNfc(row.cell(table.indexOf(VoteColumns.REFERENCE)));
      if (!reference.isEmpty()
          && !references.computeIfAbsent(video, unused -> reference).equals(reference)) {
        throw row.fault(
            "'" + video + "' has had another reference, '" + references.get(video) + "'");
      }
    }
  }

  private void add(String video, String written, OptionalDouble score) {
    if (score.isPresent()) {
      String viewer = viewers.computeIfAbsent(VoteColumns.viewerKey(written), unused -> written);
      byVideo
          .computeIfAbsent(video, unused -> new LinkedHashMap<>())
          .computeIfAbsent(viewer, unused -> new DoubleSummaryStatistics())
          .accept(score.getAsDouble());
    }
  }

  List<String> videos() {
    return List.copyOf(byVideo.keySet());
  }

  List<String> viewers() {
    return List.copyOf(viewers.values());
  }

  /** NaN if the viewer did not rate the video. */
  double score(String video, String viewer) {
    DoubleSummaryStatistics votes = byVideo.getOrDefault(video, Map.of()).get(viewer);
    return votes == null ? Double.NaN : votes.getAverage();
  }

  /** The mean of these viewers' scores for a video: its MOS. */
  MeanScore meanScore(String video, List<String> panel) {
    return MeanScore.of(panel.stream().mapToDouble(viewer -> score(video, viewer)));
  }

  /** The same viewer's score for the video's hidden reference, or NaN. */
  double referenceScore(String video, String viewer) {
    return score(references.getOrDefault(video, ""), viewer);
  }

  /** The top of the usual scale that holds every score: 5, 10 or 100. */
  double scaleTop() {
    double highest =
        byVideo.values().stream()
            .flatMap(votes -> votes.values().stream())
            .mapToDouble(DoubleSummaryStatistics::getMax)
            .max()
            .orElse(0);
    return highest <= 5 ? 5 : highest <= 10 ? 10 : 100;
  }
}
