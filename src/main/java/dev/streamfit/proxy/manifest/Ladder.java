package dev.streamfit.proxy.manifest;

import dev.streamfit.abr.AutoRateSelector;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses the rates of the renditions to add. All rates are in kbit/s and include the sound.
 *
 * @param allowedKbps the operator's list, or empty for any
 * @param capKbps what the viewer asked to be held to, or 0
 * @param reservedKbps what sound that is fetched apart takes of every rate
 */
record Ladder(List<Integer> allowedKbps, int capKbps, int reservedKbps) {
  private static final int LOWEST_KBPS = 40;
  private static final double MAX_STEP_RATIO = 2.5;

  /** A rendition this near to another would not be worth a player's switch. */
  private static final double MIN_STEP_SHARE = 0.8;

  private static final int MAX_RUNGS_IN_GAPS = 2;

  /**
   * The rates to add to those of an origin, highest first, with no more than {@code mostBelow}
   * under its lowest.
   */
  List<Integer> rungs(List<Integer> originKbps, int mostBelow) {
    TreeSet<Integer> all =
        originKbps.stream().filter(this::admits).collect(Collectors.toCollection(TreeSet::new));
    List<Integer> rungs = new ArrayList<>();
    if (all.size() < new HashSet<>(originKbps).size()
        && (all.isEmpty() || all.last() < MIN_STEP_SHARE * capKbps)) {
      rungs.add(capKbps);
      all.add(capKbps);
    }
    if (all.isEmpty()) {
      return rungs;
    }
    List<Integer> steps = List.copyOf(all);
    IntStream.range(1, steps.size())
        .filter(at -> netKbps(steps.get(at)) > MAX_STEP_RATIO * netKbps(steps.get(at - 1)))
        .boxed()
        .flatMap(
            at ->
                nearestRate(
                    Math.sqrt(netKbps(steps.get(at)) * netKbps(steps.get(at - 1))),
                    netKbps(steps.get(at - 1)) / MIN_STEP_SHARE,
                    netKbps(steps.get(at)) * MIN_STEP_SHARE)
                    .stream())
        .limit(MAX_RUNGS_IN_GAPS)
        .forEach(rungs::add);
    int lowest = all.first();
    for (int added = 0; added < mostBelow; added++) {
      Optional<Integer> rung =
          nearestRate(netKbps(lowest) / 2, LOWEST_KBPS, netKbps(lowest) * MIN_STEP_SHARE);
      if (rung.isEmpty()) {
        break;
      }
      lowest = rung.get();
      rungs.add(lowest);
    }
    rungs.sort(Comparator.reverseOrder());
    return rungs;
  }

  /**
   * The rates for a set that stands apart from the origin's, highest first. A player that takes it
   * has nothing else, so it reaches up to near the origin's best.
   */
  List<Integer> rungsForSeparateSet(List<Integer> originKbps, int mostBelow) {
    int best = Collections.max(originKbps);
    Optional<Integer> top =
        admits(best)
            ? nearestRate(MIN_STEP_SHARE * netKbps(best), 1, netKbps(best) - 1)
            : Optional.of(capKbps);
    return top.stream()
        .flatMap(kbps -> Stream.concat(Stream.of(kbps), rungs(List.of(kbps), mostBelow).stream()))
        .toList();
  }

  boolean admits(int kbps) {
    return capKbps == 0 || kbps <= capKbps;
  }

  /** What is left for the rendition itself. */
  private double netKbps(int kbps) {
    return Math.max(1, kbps - reservedKbps);
  }

  /** A round or an allowed rate, whose own part is near to a wanted one and within bounds. */
  private Optional<Integer> nearestRate(double wanted, double lowest, double highest) {
    int step = wanted < 1000 ? 10 : 100;
    Stream<Integer> candidates =
        allowedKbps.isEmpty()
            ? Stream.of(reservedKbps + step * (int) Math.round(wanted / step))
            : allowedKbps.stream();
    return candidates
        .filter(kbps -> netKbps(kbps) >= lowest && netKbps(kbps) <= highest)
        .min(Comparator.comparingDouble(kbps -> Math.abs(Math.log(netKbps(kbps) / wanted))));
  }

  /** Plans from the source of a rung, at its own rate or at another. */
  interface RungPlanner {
    RenditionPlan plan(int rung, int kbps);
  }

  /**
   * The plans, highest first, of the rungs that work and that look better than what is offered
   * below them. Throws the first failure if none works, or if the one at the viewer's cap does not.
   */
  List<RenditionPlan> planRungs(
      List<Integer> rungs, List<Integer> originKbps, RungPlanner planning) {
    List<RenditionPlan> plans = new ArrayList<>();
    TreeSet<Integer> offered = new TreeSet<>(originKbps);
    RuntimeException firstFailure = null;
    for (int kbps : new TreeSet<>(rungs)) {
      try {
        RenditionPlan plan = planning.plan(kbps, kbps);
        Integer below = offered.lower(kbps);
        if (kbps == capKbps
            || below == null
            || looksBetter(plan, () -> planning.plan(kbps, below))) {
          plans.add(0, plan);
          offered.add(kbps);
        }
      } catch (CannotAdapt | HttpFailure | StreamfitException e) {
        if (kbps == capKbps || HttpFailure.of(e).isClientGone()) {
          throw e;
        }
        firstFailure = firstFailure == null ? e : firstFailure;
      }
    }
    if (plans.isEmpty() && firstFailure != null) {
      throw CannotAdapt.from(firstFailure);
    }
    return plans;
  }

  /**
   * As {@link #planRungs}. But a manifest that is held to a rate or to the link must be edited even
   * if no rung works, as long as one of the origin's renditions remains.
   *
   * @param besideKbps those of the origin's rates that a player can switch to from ours
   */
  List<RenditionPlan> planRungsOrKeepOrigin(
      boolean held,
      List<Integer> rungs,
      List<Integer> originKbps,
      List<Integer> besideKbps,
      RungPlanner planning) {
    try {
      return planRungs(rungs, besideKbps, planning);
    } catch (CannotAdapt none) {
      if (held
          && admits(originKbps.get(0))
          && Set.of(PassThroughReason.BUSY, PassThroughReason.FITS, PassThroughReason.FAILED)
              .contains(none.obstacle())) {
        return List.of();
      }
      throw none;
    }
  }

  private static boolean looksBetter(RenditionPlan plan, Supplier<RenditionPlan> below) {
    try {
      return plan.choice().quality() - below.get().choice().quality()
          > 100 * AutoRateSelector.VISIBLE_GAIN_SHARE;
    } catch (StreamfitException unreachable) {
      return true;
    }
  }
}
