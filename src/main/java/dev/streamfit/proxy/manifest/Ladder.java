package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.request.RequestContext;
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
import java.util.stream.Stream;

/**
 * Chooses the rates of the renditions to add. All rates are in kbit/s and include the audio.
 *
 * @param allowedKbps the operator's list, or empty for any
 * @param capKbps what the viewer asked to be held to, or 0
 * @param reservedKbps what separately fetched audio takes of every rate
 */
record Ladder(List<Integer> allowedKbps, int capKbps, int reservedKbps) {
  // All chosen values: more rungs suit more links, but each costs a plan and dilutes the cache.
  private static final int MIN_KBPS = 40;
  private static final int MAX_RUNGS_BELOW = 3;
  private static final int MAX_RUNGS_IN_GAPS = 2;

  /** Two of the origin's rates that are further apart than this get a rung between them. */
  private static final double MAX_STEP_RATIO = 2.5;

  /** A rung above this share of the next higher one is not worth a player's switch. */
  private static final double MIN_STEP_SHARE = 0.8;

  private static final Set<PassThroughReason> KEEP_ORIGIN =
      Set.of(PassThroughReason.BUSY, PassThroughReason.FITS, PassThroughReason.FAILED);

  static Ladder of(RequestContext context, int reservedKbps) {
    return new Ladder(context.node().config.ratesKbps, context.capKbps(), reservedKbps);
  }

  /** Rounded up. */
  static int kbps(long bitsPerSecond) {
    return (int) Math.min(Integer.MAX_VALUE, (bitsPerSecond + 999) / 1000);
  }

  /** The rates to add, highest first, with at most {@code maxBelow} under the origin's lowest. */
  List<Integer> rungs(List<Integer> originKbps, int maxBelow) {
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
    List<Double> steps = all.stream().map(this::netKbps).toList();
    int maxRungs = rungs.size() + MAX_RUNGS_IN_GAPS;
    for (int at = 1; at < steps.size() && rungs.size() < maxRungs; at++) {
      double low = steps.get(at - 1);
      double high = steps.get(at);
      if (high > MAX_STEP_RATIO * low) {
        nearestRate(Math.sqrt(high * low), low / MIN_STEP_SHARE, high * MIN_STEP_SHARE)
            .ifPresent(rungs::add);
      }
    }
    int lowest = all.first();
    for (int added = 0; added < maxBelow; added++) {
      Optional<Integer> rung =
          nearestRate(netKbps(lowest) / 2, MIN_KBPS, netKbps(lowest) * MIN_STEP_SHARE);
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
  private List<Integer> rungsForSeparateSet(List<Integer> originKbps) {
    int best = Collections.max(originKbps);
    Optional<Integer> top =
        admits(best)
            ? nearestRate(MIN_STEP_SHARE * netKbps(best), 1, netKbps(best) - 1)
            : Optional.of(capKbps);
    List<Integer> rungs = new ArrayList<>(top.stream().toList());
    top.ifPresent(kbps -> rungs.addAll(rungs(List.of(kbps), MAX_RUNGS_BELOW)));
    return rungs;
  }

  boolean admits(int kbps) {
    return capKbps == 0 || kbps <= capKbps;
  }

  /** A rate without the separate audio. */
  private double netKbps(int kbps) {
    return Math.max(1, kbps - reservedKbps);
  }

  /** The round or allowed rate whose net rate is within the bounds and nearest to the target. */
  private Optional<Integer> nearestRate(double targetKbps, double lowest, double highest) {
    int step = targetKbps < 1000 ? 10 : 100;
    Stream<Integer> candidates =
        allowedKbps.isEmpty()
            ? Stream.of(reservedKbps + step * (int) Math.round(targetKbps / step))
            : allowedKbps.stream();
    return candidates
        .filter(kbps -> netKbps(kbps) >= lowest && netKbps(kbps) <= highest)
        .min(Comparator.comparingDouble(kbps -> Math.abs(Math.log(netKbps(kbps) / targetKbps))));
  }

  /** Plans a rendition at {@code kbps}, from the source that the rung {@code rungKbps} has. */
  interface RungPlanner {
    RenditionPlan plan(int rungKbps, int kbps);
  }

  /**
   * The plans, highest first, of the rungs that work and that look better than what is offered
   * below them. Throws the first failure if none works, or if the one at the viewer's cap does not.
   */
  List<RenditionPlan> planRungs(
      List<Integer> rungs, List<Integer> originKbps, RungPlanner planner) {
    List<RenditionPlan> plans = new ArrayList<>();
    TreeSet<Integer> offered = new TreeSet<>(originKbps);
    RuntimeException firstFailure = null;
    for (int kbps : new TreeSet<>(rungs)) {
      try {
        RenditionPlan plan = planner.plan(kbps, kbps);
        Integer below = offered.lower(kbps);
        if (kbps == capKbps
            || below == null
            || looksBetter(plan, () -> planner.plan(kbps, below))) {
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
   * Plans the rungs to add to an origin's. A manifest that is asked for with a rate is still edited
   * if none works, as long as one of the origin's renditions is within the cap.
   *
   * @param switchable whether players can switch between ours and the origin's
   */
  List<RenditionPlan> extend(
      boolean hasRate, List<Integer> originKbps, boolean switchable, RungPlanner planner) {
    try {
      return switchable
          ? planRungs(rungs(originKbps, MAX_RUNGS_BELOW), originKbps, planner)
          : planRungs(rungsForSeparateSet(originKbps), List.of(), planner);
    } catch (CannotAdapt none) {
      if (hasRate && admits(originKbps.get(0)) && KEEP_ORIGIN.contains(none.reason())) {
        return List.of();
      }
      throw none;
    }
  }

  private static boolean looksBetter(RenditionPlan plan, Supplier<RenditionPlan> below) {
    try {
      return plan.choice().quality() - below.get().choice().quality() > AutoRates.VISIBLE_GAIN;
    } catch (StreamfitException unreachable) {
      return true;
    }
  }
}
