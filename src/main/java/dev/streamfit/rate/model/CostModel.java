package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.GroupAnalysis;
import dev.streamfit.rate.x264.MacroblockTree;
import java.util.Map;
import java.util.function.Function;

/** Turns a group's sampled counts into bits at every QP, by frame type. */
public final class CostModel {
  /** Chosen: coded references are noisy, so they leave as much as the source at a finer QP. */
  private static final int REFERENCE_NOISE_QPS = 2;

  /** Chosen: past this QP most macroblocks are at 51, so no further saving is counted on. */
  private static final int LAST_USEFUL_QP = 54;

  private final BitModel intra;
  private final BitModel pFrame;
  private final BitModel bFrame;

  public CostModel(RateModel model) {
    this(frameType -> frameType.of(model));
  }

  public CostModel(Function<StartingWeights, Map<BitTerm, Double>> weights) {
    intra = new BitModel(weights.apply(StartingWeights.I_FRAME));
    pFrame = new BitModel(weights.apply(StartingWeights.P_FRAME));
    bFrame = new BitModel(weights.apply(StartingWeights.B_FRAME));
  }

  /** The anchor as an I frame. */
  public BitCurve intra(GroupAnalysis analysis) {
    return BitCurve.of(qp -> intra.bits(analysis.asIntra().at(Math.min(LAST_USEFUL_QP, qp))));
  }

  public BitCurve pFrame(GroupAnalysis analysis) {
    return BitCurve.of(qp -> pFrame.bits(analysis.anchor().at(sourceQp(qp))));
  }

  public BitCurve bFrame(GroupAnalysis analysis) {
    return BitCurve.of(qp -> bFrame.bits(analysis.bFrame().at(sourceQp(qp))));
  }

  /** The mean frame of a long run of such groups. */
  public BitCurve meanFrame(GroupAnalysis analysis) {
    double share = 1.0 / MacroblockTree.GROUP_FRAMES;
    return BitCurve.ZERO.plus(pFrame(analysis), share).plus(bFrame(analysis), 1 - share);
  }

  private static int sourceQp(int qp) {
    return Math.max(0, Math.min(LAST_USEFUL_QP, qp) - REFERENCE_NOISE_QPS);
  }
}
