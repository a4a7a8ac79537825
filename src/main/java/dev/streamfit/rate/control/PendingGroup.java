package dev.streamfit.rate.control;

import dev.streamfit.rate.model.BitCurve;
import dev.streamfit.rate.model.CostModel;

/** A group between its analysis and its last packet. Its anchor is coded first. */
final class PendingGroup {
  private static final double REFINED_SHARE = 0.04;

  /** A smaller step leaves many of the inherited errors inside the dead zone. */
  private static final double FULL_SHARPENING_QP = 3;

  /** Sending a picture in layers takes more than sending it once. */
  private static final double LAYERING_OVERHEAD = 1.3;

  /** Only a picture that is copied almost whole keeps its quality under a coarser quantiser. */
  private static final double STILLNESS_POWER = 8;

  final FrameGroup group;
  final BitCurve intraCurve;
  final BitCurve anchorCurve;
  final BitCurve bFrameCurve;

  /**
   * How the anchor's quantiser differs from what its curve assumes, given the frames that follow.
   */
  double curveQpShift;

  /** How far the macroblock tree moves the anchor's quantiser. */
  double treeOffset;

  /** The {@link #effectiveQp} of the anchor before; NaN until that one has started. */
  double referenceQp = Double.NaN;

  /** x264's running mean of quantisers, which it gives an I frame in mid-stream. */
  double meanQp;

  /** How much of the anchor's quantiser that mean has already decided. */
  double meanShare;

  /** What an I frame took on top of that mean, as it went into the encoder. */
  double intraOffset;

  /** NaN until the encoder has started on the anchor. */
  double anchorQp = Double.NaN;

  double bFrameQp = Double.NaN;
  double previousAnchorQp = Double.NaN;
  double anchorCorrection = 1;
  double bFrameCorrection = 1;
  int framesDone;
  double bitsDone;
  double anchorBitsDone;

  PendingGroup(FrameGroup group, CostModel model) {
    this.group = group;
    intraCurve = model.intra(group.analysis());
    anchorCurve = group.isIntra() ? intraCurve : model.pFrame(group.analysis());
    bFrameCurve = model.bFrame(group.analysis());
  }

  boolean isStarted() {
    return !Double.isNaN(anchorQp);
  }

  int bFrames() {
    return group.frames() - 1;
  }

  /** The quantiser that the anchor really gets when the controller sets {@code qp}. */
  double codedAnchorQp(double qp) {
    return qp + meanShare * (meanQp - qp) + intraOffset;
  }

  double modelledAnchorBits(double qp) {
    return anchorCurve.at(codedAnchorQp(qp) + curveQpShift);
  }

  /**
   * The whole group at one quantiser, if it has not started; else its bits so far and those still
   * due.
   */
  double bits(double qp) {
    if (!isStarted()) {
      return anchorCorrection * modelledAnchorBits(qp)
          + sharpeningBits(qp)
          + bFrameCorrection * bFrames() * bFrameCurve.at(qp);
    }
    double anchorDue =
        framesDone == 0
            ? anchorCorrection * modelledAnchorBits(anchorQp)
                + refinementBits(previousAnchorQp, anchorQp)
                + sharpeningBits(anchorQp)
            : 0;
    return bitsDone
        + anchorDue
        + bFrameCorrection * (group.frames() - Math.max(1, framesDone)) * bFrameCurve.at(bFrameQp);
  }

  /**
   * A finer quantiser than the reference's also pays to refine what it inherits; a coarser one
   * saves.
   */
  double refinementBits(double referenceQp, double qp) {
    if (group.isIntra() || Double.isNaN(referenceQp)) {
      return 0;
    }
    double bits =
        REFINED_SHARE
            * group.analysis().propagation()
            * (intraCurve.at(qp + curveQpShift) - intraCurve.at(referenceQp + curveQpShift));
    return Math.max(bits, -0.5 * anchorCorrection * modelledAnchorBits(qp));
  }

  /** What it costs to code a still picture again, more finely than it has been so far. */
  double sharpeningBits(double qp) {
    double finerBy = stepsFinerThanReference(qp);
    if (finerBy <= 0) {
      return 0;
    }
    double at = qp + curveQpShift;
    return LAYERING_OVERHEAD
        * stillness()
        * sharpenedShare(finerBy)
        * (intraCurve.at(at) - intraCurve.at(at + finerBy));
  }

  /** The quantiser, with the tree's offset, that the started anchor's picture looks like. */
  double effectiveQp() {
    double qp = codedAnchorQp(anchorQp);
    double finerBy = stepsFinerThanReference(qp);
    return qp + treeOffset + stillness() * finerBy * (1 - sharpenedShare(finerBy));
  }

  private static double sharpenedShare(double finerBy) {
    return Math.max(0, Math.min(1, finerBy / FULL_SHARPENING_QP));
  }

  /** How far under {@code qp} the anchor can go before it has anything more to send. */
  double finestFreeQp(double qp) {
    return qp + stillness() * Math.min(0, stepsFinerThanReference(qp));
  }

  private double stepsFinerThanReference(double qp) {
    return group.isIntra() || Double.isNaN(referenceQp) ? 0 : referenceQp - (qp + treeOffset);
  }

  private double stillness() {
    return Math.pow(group.analysis().propagation(), STILLNESS_POWER);
  }
}
