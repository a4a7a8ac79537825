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
   * @param trusted which scores are fit to be fitted and correlated; all count in the choices
   */
  static CrossValidation leavingOneClipOut(
      ModelFamily form,
      Function<List<Observation>, double[]> fit,
      List<Observation> all,
      Predicate<Observation> trusted) {
    Map<String, ToDoubleFunction<Observation>> byClip =
        all.stream()
            .map(each -> each.clip().name())
            .distinct()
            .parallel()
            .collect(
                Collectors.toMap(
                    name -> name,
                    name ->
                        form.model(
                            fit.apply(
                                all.stream()
                                    .filter(trusted)
                                    .filter(each -> !each.clip().name().equals(name))
                                    .toList()))));
    ToDoubleFunction<Observation> predicted =
        each -> Objects.requireNonNull(byClip.get(each.clip().name())).applyAsDouble(each);

    DoubleSummaryStatistics losses = new DoubleSummaryStatistics();
    DoubleSummaryStatistics misses = new DoubleSummaryStatistics();
    for (List<Observation> contest : QualityModelFitter.rateGroups(all)) {
      Observation chosen = Collections.max(contest, Comparator.comparingDouble(predicted));
      losses.accept(QualityModelFitter.bestScore(contest) - chosen.score());
      misses.accept(Math.abs(predicted.applyAsDouble(chosen) - chosen.score()));
    }
    List<Observation> scored = all.stream().filter(trusted).toList();
    Agreement agreement =
        Agreement.of(
            scored.stream().mapToDouble(predicted).toArray(),
            scored.stream().mapToDouble(Observation::score).toArray(),
            scored.stream().mapToDouble(Observation::tolerance).toArray(),
            0);
    return new CrossValidation(
        form.name(), agreement, losses.getAverage(), losses.getMax(), misses.getAverage());
  }
}
