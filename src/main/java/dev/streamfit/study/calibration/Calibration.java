package dev.streamfit.study.calibration;

import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.qoe.CandidateGrid;
import dev.streamfit.qoe.Combination;
import dev.streamfit.qoe.ModelKind;
import dev.streamfit.qoe.Profile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** A profile fitted to all clips, and how it and its rivals did with each clip left out in turn. */
public record Calibration(
    Profile profile, int clips, int encodes, List<CrossValidation> validations) {
  /** With fewer, leaving one out leaves nothing to generalise from. */
  public static final int MIN_CLIPS = 3;

  private static final CandidateGrid CANDIDATES =
      new CandidateGrid(
          List.of(
              1.0, 5 / 6.0, 0.75, 2 / 3.0, 7 / 12.0, 0.5, 0.4375, 0.375, 0.3125, 0.25, 0.2, 1 / 6.0,
              0.125, 0.1),
          List.of(1, 2, 3, 4),
          true);

  /** Within a scene the features are noisy, and every change of size costs an I frame. */
  private static final double SWITCH_MARGIN = 2;

  /** An encode further than this over its rate did not compete fairly. */
  private static final double MAX_RATE_RATIO = 1.05;

  /** Fits a profile to the observations that have a score. */
  public static Calibration of(String name, List<Observation> observations, EncodeScorer scorer) {
    List<Observation> all =
        observations.stream()
            .filter(
                each ->
                    !Double.isNaN(each.score())
                        && each.bitsPerSecond() <= MAX_RATE_RATIO * each.target().bitsPerSecond())
            .toList();
    // A metric compares a held frame with one that has moved on, which says little of how it looks.
    Predicate<Observation> trusted = each -> scorer.isHuman() || each.candidate().divisor() == 1;
    List<Observation> fitted = all.stream().filter(trusted).toList();
    int clips = (int) fitted.stream().map(each -> each.clip().name()).distinct().count();
    if (clips < MIN_CLIPS) {
      throw new StreamfitException(
          StreamfitException.Kind.BAD_INPUT,
          scorer.name()
              + ": has scores for the encodes of "
              + clips
              + " clips; a fit needs "
              + MIN_CLIPS);
    }
    boolean anchored = fitted.stream().allMatch(each -> each.candidate().divisor() == 1);

    MdvqmFamily own =
        new MdvqmFamily("this profile", ModelKind.MDVQM_RHO, Combination.PRODUCT, anchored);
    List<CrossValidation> validations = validate(own, all, trusted);
    List<Double> coefficients =
        Arrays.stream(QualityModelFitter.fit(own, fitted))
            .mapToObj(value -> Json.round(value, 5))
            .toList();
    String description =
        "Fitted by streamfit calibrate to "
            + fitted.size()
            + " encodes of "
            + clips
            + " clips, scored by "
            + scorer.name()
            + "."
            + (anchored
                ? " The temporal factor follows the viewers' ratings of AVT-VQDB-UHD-1 (Rao, Göring, Robitza, Feiten and Raake, 2019)."
                : "");
    return new Calibration(
        new Profile(
            name,
            description,
            own.kind(),
            coefficients,
            own.combination(),
            CANDIDATES,
            SWITCH_MARGIN),
        clips,
        all.size(),
        validations);
  }

  private static List<CrossValidation> validate(
      MdvqmFamily own, List<Observation> all, Predicate<Observation> trusted) {
    List<CrossValidation> validations = new ArrayList<>();
    for (ModelFamily form :
        List.of(
            own,
            new MdvqmFamily("MDVQM, refitted", ModelKind.MDVQM, Combination.MIN, own.anchored()))) {
      validations.add(
          CrossValidation.leavingOneClipOut(
              form, part -> QualityModelFitter.fit(form, part), all, trusted));
    }
    ModelFamily published =
        new MdvqmFamily("MDVQM, as published", ModelKind.MDVQM, Combination.MIN, false);
    validations.add(
        CrossValidation.leavingOneClipOut(
            published, part -> published.initialCoefficients(), all, trusted));
    // The rivals and the combinations differ in how they treat frame rate, so they are judged on
    // every encode.
    for (ModelFamily form : PsnrModelFamily.values()) {
      validations.add(
          CrossValidation.leavingOneClipOut(
              form, part -> QualityModelFitter.fit(form, part), all, each -> true));
    }
    for (Combination combination : Combination.values()) {
      ModelFamily form =
          new MdvqmFamily(
              "this profile, STCF by " + combination.name().toLowerCase(Locale.ROOT),
              own.kind(),
              combination,
              own.anchored());
      validations.add(
          CrossValidation.leavingOneClipOut(
              form,
              part -> QualityModelFitter.fit(form, part.stream().filter(trusted).toList()),
              all,
              each -> true));
    }

    return validations;
  }
}
