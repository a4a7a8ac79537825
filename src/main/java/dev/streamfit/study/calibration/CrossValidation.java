package dev.streamfit.study.calibration;

import dev.streamfit.study.Agreement;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How a model did on clips that its fit never saw. Figures are in quality points.
 *
 * @param meanLoss how far its choice scored under the best candidate
 * @param targetError how far its choice scored from what it predicted, which is what a quality
 *     target misses by
 */
public record CrossValidation(
    String model, Agreement agreement, double meanLoss, double worstLoss, double targetError) {
  /**
   * Predicts each clip by the coefficients that {@code fit} finds in the others.
   *
   * @param trusted the scores to fit and correlate; all count in the choices
   */
  static CrossValidation of(
      ModelFamily family,
      Function<List<Observation>, double[]> fit,
      List<Observation> all,
      Predicate<Observation> trusted) {
    List<Observation> scored = all.stream().filter(trusted).toList();
    Function<String, List<Observation>> allBut =
        clip -> scored.stream().filter(each -> !each.clip().name().equals(clip)).toList();
    Stream<String> clips = all.stream().map(each -> each.clip().name()).distinct().parallel();
    Map<String, ToDoubleFunction<Observation>> byClip =
        clips.collect(Collectors.toMap(clip -> clip, allBut.andThen(fit).andThen(family::model)));
    ToDoubleFunction<Observation> predicted =
        each -> Objects.requireNonNull(byClip.get(each.clip().name())).applyAsDouble(each);

    DoubleSummaryStatistics losses = new DoubleSummaryStatistics();
    DoubleSummaryStatistics targetErrors = new DoubleSummaryStatistics();
    for (List<Observation> group : QualityModelFitter.rateGroups(all)) {
      Observation chosen = Collections.max(group, Comparator.comparingDouble(predicted));
      losses.accept(QualityModelFitter.bestScore(group) - chosen.score());
      targetErrors.accept(Math.abs(predicted.applyAsDouble(chosen) - chosen.score()));
    }
    double[] predictions = scored.stream().mapToDouble(predicted).toArray();
    Agreement agreement =
        Agreement.of(scored, predictions, Observation::score, Observation::tolerance);
    return new CrossValidation(
        family.name(), agreement, losses.getAverage(), losses.getMax(), targetErrors.getAverage());
  }
}
