package dev.streamfit.rate.control;

import dev.streamfit.picture.Times;
import dev.streamfit.rate.analysis.GroupAnalysis;
import dev.streamfit.rate.model.BitCurve;
import dev.streamfit.rate.model.CostModel;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.rate.x264.Quantiser;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;

/**
 * Stage two with B-frames. Before each anchor it finds the one quantiser at which all the frames
 * still to come would use up the bits still left, so that quality stays even and the total is met.
 *
 * <p>Call {@link #nextQp} before every call to the encoder, and {@link #learn} with every packet.
 */
public final class LookAheadController {
  /** Finer than this, nobody sees a difference. */
  public static final double TRANSPARENT_QP = 11;

  /** What x264's highest rate factor gives. */
  public static final double COARSEST_QP = 57;

  private static final double MAX_QP_RISE = 8;
  private static final double MAX_QP_FALL = 3;
  private static final double MAX_QP_FALL_NEAR_PEAK = 0.5;
  private static final double RECENT_MEMORY = 0.7;
  private static final double STARTING_TRUST = 1.5;
  private static final double SIMILARITY_PER_GROUP = 0.9;
  private static final double PREDICTION_ERROR_SHARE = 0.1;
  private static final double RECOVERABLE_SHARE = 0.3;
  private static final double MAX_RATE_RISE = 1.2;
  private static final double ANCHOR_SHARE = 0.7;

  /** How much each frame counts in the mean quantiser that x264 keeps. */
  private static final double MEAN_QP_WEIGHT = 0.05;

  private static final int BISECTION_STEPS = 11;

  private final CostModel model;
  private final RateBudget budget;
  private final CostForecast forecast;
  private final PeakLimiter peaks;
  private final List<PendingGroup> pending = new ArrayList<>();
  private final SizeCorrection intraCorrection = new SizeCorrection(0.5, 1);
  private final SizeCorrection pFrameCorrection = new SizeCorrection(RECENT_MEMORY, STARTING_TRUST);
  private final SizeCorrection bFrameCorrection = new SizeCorrection(RECENT_MEMORY, STARTING_TRUST);

  /**
   * The quantisers of the latest calls, oldest first: one for each frame inside the encoder's
   * threads.
   */
  private final double[] recentQps;

  private double debtBits;
  private double plannedQp = Double.NaN;
  private double lastAnchorQp = Double.NaN;
  private double referenceQp = Double.NaN;
  private double meanQp;
  private boolean ended;

  public LookAheadController(
      RateModel rateModel, RateBudget budget, CostForecast outlook, int encoderThreads) {
    this.model = new CostModel(rateModel);
    this.budget = budget;
    this.forecast = outlook;
    peaks = new PeakLimiter(budget);
    recentQps = new double[encoderThreads];
  }

  /** Adds the next group, as long before it is encoded as memory allows. */
  public void add(FrameGroup group) {
    PendingGroup added = new PendingGroup(group, model);
    pending.add(added);
    if (group.kind() != FrameGroup.Kind.OPENING) {
      double shift = group.isIntra() ? MacroblockTree.steadyOffset(0.7) : 0;
      forecast.correct(
          group.startUs(),
          group.endUs(),
          BitCurve.of(
              qp -> added.anchorCurve.at(qp + shift) + added.bFrames() * added.bFrameCurve.at(qp)));
    }
    updateTreeOffsets();
  }

  /** Says that no more groups will be added. */
  public void end() {
    ended = true;
    updateTreeOffsets();
  }

  private void updateTreeOffsets() {
    for (int index = Math.max(0, pending.size() - 1 - MacroblockTree.LOOK_AHEAD_GROUPS);
        index < pending.size();
        index++) {
      FrameGroup group = pending.get(index).group;
      double heirs = 0;
      for (int later = index + MacroblockTree.LOOK_AHEAD_GROUPS; later > index; later--) {
        FrameGroup heir = pending.get(Math.min(later, pending.size() - 1)).group;
        boolean cutOff = heir.isIntra() || (ended && later >= pending.size());
        heirs =
            cutOff
                ? 0
                : MacroblockTree.propagatedFromGroup(
                    heir.analysis().propagation(), heir.frames(), heirs);
      }
      // The analysis assumed that the future is like the present; now that future is known.
      GroupAnalysis own = group.analysis();
      double offset =
          MacroblockTree.offset(
              MacroblockTree.propagatedFromBFrames(own.propagation(), group.frames()) + heirs);
      pending.get(index).treeOffset = offset;
      pending.get(index).curveQpShift = offset - MacroblockTree.steadyOffset(own.propagation());
    }
  }

  /**
   * The offset for a group's first frame, as it goes into the encoder. x264 gives an I frame in
   * mid-stream the mean of the recent quantisers, which can be too fine for a harder scene or a
   * lower rate.
   */
  public double intraQpOffset(FrameGroup group) {
    if (group.kind() != FrameGroup.Kind.INTRA || Double.isNaN(plannedQp)) {
      return 0;
    }
    int index = 0;
    while (pending.get(index).group.startUs() != group.startUs()) {
      index++;
    }
    int own = index;
    double rateShift =
        6
            * Quantiser.log2(
                Math.max(
                    1, pending.get(0).group.bitsPerSecond() / Math.max(1, group.bitsPerSecond())));
    PendingGroup intra = pending.get(own);
    intra.meanShare = 0;
    intra.intraOffset =
        lowestQp(plannedQp + rateShift, qp -> peaks.fits(pending, own, qp)) - plannedQp;
    return MacroblockTree.compensatedOffset(intra.intraOffset, intra.curveQpShift);
  }

  /** The quantiser for the frame that the encoder starts next. */
  public double nextQp() {
    int next = 0;
    int framesAhead = 0;
    for (; next < pending.size() && pending.get(next).isStarted(); next++) {
      framesAhead += pending.get(next).group.frames() - pending.get(next).framesDone;
    }
    // B frames take no quantiser of their own, so only an anchor is worth planning for.
    if (next < pending.size() && framesAhead < recentQps.length) {
      plannedQp = plan(next);
    }
    System.arraycopy(recentQps, 1, recentQps, 0, recentQps.length - 1);
    recentQps[recentQps.length - 1] = plannedQp;
    return plannedQp;
  }

  private double plan(int next) {
    expectMeanQps(next);
    double likeness = 1;
    double guessQp = Double.isNaN(plannedQp) ? COARSEST_QP : plannedQp;
    debtBits = Math.max(debtBits, -budget.maxSavedBits(pending.get(next).group.bitsPerSecond()));
    double owedBits = debtBits;
    for (int index = 0; index < pending.size(); index++) {
      PendingGroup each = pending.get(index);
      likeness *= each.group.isIntra() && index > 0 ? 0.5 : SIMILARITY_PER_GROUP;
      each.anchorCorrection =
          (each.group.isIntra() ? intraCorrection : pFrameCorrection)
              .factor(likeness, each.modelledAnchorBits(guessQp));
      each.bFrameCorrection =
          bFrameCorrection.factor(likeness, each.bFrames() * each.bFrameCurve.at(guessQp));
      owedBits += index < next ? each.bits(0) - each.group.allowanceBits() : 0;
    }
    PendingGroup first = pending.get(next);
    first.referenceQp = referenceQp;
    Demand demand = demandFrom(next);
    double availableBits = demand.allowanceBits() - owedBits;
    // Ending a little under is better than ending over.
    double spendableBits = availableBits - (ended ? reserveBits(next, guessQp) : 0);
    double qp =
        lowestQp(
            TRANSPARENT_QP,
            at ->
                demand.bits().applyAsDouble(at) + first.refinementBits(lastAnchorQp, at)
                    <= spendableBits);
    if (!first.group.isIntra()) {
      // Near the peak, a finer quantiser is tried in small steps: noise makes bits jump with it.
      double freeQp = first.finestFreeQp(lastAnchorQp);
      double fall =
          peaks.fits(pending, next, freeQp - MAX_QP_FALL) ? MAX_QP_FALL : MAX_QP_FALL_NEAR_PEAK;
      qp = Math.max(freeQp - fall, Math.min(lastAnchorQp + MAX_QP_RISE, qp));
    }
    return lowestQp(qp, at -> peaks.fits(pending, next, at));
  }

  /** The nearer an I frame is, the less the frames before it can still move its quantiser. */
  private void expectMeanQps(int next) {
    double share = 1;
    for (PendingGroup each : pending.subList(next, pending.size())) {
      share = each.group.kind() == FrameGroup.Kind.OPENING ? 0 : share;
      each.meanQp = meanQp;
      each.meanShare = each.group.kind() == FrameGroup.Kind.INTRA ? share : 0;
      share *= 1 - weightInMean(each.group);
    }
  }

  private static double weightInMean(FrameGroup group) {
    return group.isIntra() ? 0 : MEAN_QP_WEIGHT * group.frames();
  }

  /**
   * What the frames up to the horizon would take at a quantiser, and what the target gives them.
   */
  private record Demand(DoubleUnaryOperator bits, double allowanceBits) {}

  private Demand demandFrom(int next) {
    FrameGroup first = pending.get(next).group;
    double perSecond = first.bitsPerSecond();
    double allowanceBits = 0;
    long seenUs = first.startUs();
    int end = next;
    for (; end < pending.size() && seenUs - first.startUs() < budget.horizonUs(); end++) {
      // Bits that a faster link will carry later cannot be sent now.
      if (end > next && pending.get(end).group.bitsPerSecond() > MAX_RATE_RISE * perSecond) {
        break;
      }
      allowanceBits += pending.get(end).group.allowanceBits();
      seenUs = pending.get(end).group.endUs();
    }
    List<PendingGroup> seen = pending.subList(next, end);
    long endUs = budget.planEndUs(first.startUs());
    if (ended || end < pending.size() || seenUs >= endUs) {
      return new Demand(qp -> peaks.limitedBits(seen, qp), allowanceBits);
    }
    double gain =
        ANCHOR_SHARE * pFrameCorrection.factor(0, 0)
            + (1 - ANCHOR_SHARE) * bFrameCorrection.factor(0, 0);
    BitCurve unseen =
        forecast.bitsBetween(seenUs, endUs, peaks.maxForecastBitsPerSecond(perSecond) / gain);
    return new Demand(
        qp -> peaks.limitedBits(seen, qp) + gain * unseen.at(qp),
        allowanceBits + perSecond * Times.seconds(endUs - seenUs));
  }

  /**
   * The most by which one group may well come out too large, beyond what later groups can make up.
   */
  private double reserveBits(int next, double qp) {
    double laterBits = 0;
    double reserve = 0;
    for (int index = pending.size() - 1; index >= Math.max(0, next - 1); index--) {
      double dueBits = pending.get(index).bits(qp) - pending.get(index).bitsDone;
      reserve = Math.max(reserve, PREDICTION_ERROR_SHARE * dueBits - RECOVERABLE_SHARE * laterBits);
      laterBits += dueBits;
    }
    return reserve;
  }

  private static double lowestQp(double from, DoublePredicate fits) {
    double low = from;
    double high = fits.test(low) ? low : Math.max(low, COARSEST_QP);
    for (int halving = 0; halving < BISECTION_STEPS && low < high; halving++) {
      double middle = (low + high) / 2;
      if (fits.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  /**
   * A frame's quantiser, before its macroblocks' offsets, and the bits that it was expected to
   * take.
   */
  public record FrameTarget(double qp, double bits) {}

  /** Learns from the next packet in coding order, and says what was meant for it. */
  public FrameTarget learn(double bits) {
    markStarted();
    PendingGroup head = pending.get(0);
    double expectedBits;
    if (head.framesDone > 0) {
      expectedBits = head.bFrameCorrection * head.bFrameCurve.at(head.bFrameQp);
    } else if (head.group.isIntra()) {
      double modelled = head.modelledAnchorBits(head.anchorQp);
      expectedBits = head.anchorCorrection * modelled;
      intraCorrection.learn(modelled, bits);
    } else {
      double refinement =
          head.refinementBits(head.previousAnchorQp, head.anchorQp)
              + head.sharpeningBits(head.anchorQp);
      expectedBits = head.anchorCorrection * head.modelledAnchorBits(head.anchorQp) + refinement;
      pFrameCorrection.learn(
          head.modelledAnchorBits(head.anchorQp), Math.max(0.3 * bits, bits - refinement));
    }
    double qp = head.framesDone > 0 ? head.bFrameQp : head.codedAnchorQp(head.anchorQp);
    head.anchorBitsDone = head.framesDone == 0 ? bits : head.anchorBitsDone;
    head.bitsDone += bits;
    if (++head.framesDone == head.group.frames()) {
      settle(pending.remove(0));
    }
    return new FrameTarget(qp, expectedBits);
  }

  /** A packet shows which calls started the frames that are now inside the encoder's threads. */
  private void markStarted() {
    int ahead = -pending.get(0).framesDone;
    for (int index = 0; index < pending.size() && ahead < recentQps.length; index++) {
      PendingGroup each = pending.get(index);
      if (index > 0 && each.group.kind() == FrameGroup.Kind.OPENING) {
        return;
      }
      if (!each.isStarted()) {
        each.anchorQp = recentQps[ahead];
        each.meanQp = meanQp;
        each.meanShare = each.group.kind() == FrameGroup.Kind.INTRA ? 1 : 0;
        meanQp = each.group.kind() == FrameGroup.Kind.OPENING ? each.anchorQp : meanQp;
        meanQp += weightInMean(each.group) * (each.anchorQp - meanQp);
        each.previousAnchorQp = lastAnchorQp;
        each.bFrameQp = each.group.isIntra() ? each.anchorQp : (each.anchorQp + lastAnchorQp) / 2;
        lastAnchorQp = each.codedAnchorQp(each.anchorQp);
        each.referenceQp = referenceQp;
        referenceQp = each.effectiveQp();
      }
      ahead += each.group.frames();
    }
  }

  private void settle(PendingGroup done) {
    if (done.bFrames() > 0) {
      bFrameCorrection.learn(
          done.bFrames() * done.bFrameCurve.at(done.bFrameQp), done.bitsDone - done.anchorBitsDone);
    }
    peaks.record(done);
    debtBits += done.bitsDone - done.group.allowanceBits();
  }

  /** Charges bits that are not the video's own, or with a negative number gives some back. */
  public void charge(double bits) {
    debtBits += bits;
  }
}
