package dev.streamfit.study.calibration;

import dev.streamfit.io.Csv;
import dev.streamfit.study.calibration.EncodeScorer.Score;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Viewers' ratings, from a CSV with the columns {@code video}, {@code mos} and optionally {@code
 * ci}.
 */
public record RatingsScorer(String name, Map<String, Score> byVideo) implements EncodeScorer {

  /** Ratings that all lie between 1 and 5 are taken to be on that scale, others on 0 to 100. */
  public static RatingsScorer read(Path file) {
    Map<String, Score> byVideo = new HashMap<>();
    Csv csv = Csv.read(file, "video", "mos");
    boolean fivePoint =
        csv.rows().stream().allMatch(row -> row.number("mos") >= 1 && row.number("mos") <= 5);
    double unit = fivePoint ? 25 : 1;
    for (Csv.Row row : csv.rows()) {
      double value = (row.number("mos") - (fivePoint ? 1 : 0)) * unit;
      if (value < 0 || value > 100) {
        throw row.fault("mos must be from 1 to 5, or from 0 to 100");
      }
      OptionalDouble interval = row.optionalNumber("ci");
      double tolerance = interval.isPresent() ? interval.getAsDouble() * unit : DEFAULT_TOLERANCE;
      String video = key(row.text("video"));
      if (byVideo.put(video, new Score(value, tolerance)) != null) {
        throw row.fault(video + " is rated twice");
      }
    }
    return new RatingsScorer("the viewers' ratings in " + file.getFileName(), byVideo);
  }

  private static String key(String video) {
    return video.replaceFirst(".*[/\\\\]", "").toLowerCase(Locale.ROOT);
  }

  @Override
  public Score score(Path reference, Path encode) {
    return byVideo.getOrDefault(key(encode.toString()), Score.NONE);
  }

  @Override
  public boolean isHuman() {
    return true;
  }
}
