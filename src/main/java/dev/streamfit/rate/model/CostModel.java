package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.GroupAnalysis;
import dev.streamfit.rate.x264.MacroblockTree;

/** Turns sampled counts into bits, by frame type. */
public final class CostModel {
  /**
   * The real references carry coding noise, so as much survives as would from the source two steps
   * finer.
   */
  private static final int REFERENCE_NOISE_QPS = 2;

  /** Past this, most macroblocks are at H.264's limit, and no saving can be counted on. */
  private static final int LAST_USEFUL_QP = 54;

  private final BitModel intra;
  private final BitModel pFrame;
  private final BitModel bFrame;

  public CostModel(RateModel model) {
    intra = new BitModel(StartingWeights.intra(model));
    pFrame = new BitModel(StartingWeights.pFrame(model));
    bFrame = new BitModel(StartingWeights.bFrame(model));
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
