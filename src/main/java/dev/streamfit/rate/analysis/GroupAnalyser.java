package dev.streamfit.rate.analysis;

import dev.streamfit.picture.Plane;
import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.rate.x264.Quantiser;
import org.jspecify.annotations.Nullable;

/**
 * Stage one for frames that are still far from the encoder: finds motion in a sample of
 * macroblocks, transforms the residual and counts, against the source frames.
 */
public final class GroupAnalyser {
  /** Chosen: the first step of a search that has no neighbour's vector to start from. */
  private static final int WIDE_STEP_SAMPLES = 8;

  // After x264's look-ahead, which adds a penalty to each block's cost, and 5 more for intra.
  private static final double INTER_OVERHEAD = 4;
  private static final double INTRA_OVERHEAD = 9;

  /** Chosen: about what a B macroblock's type costs, beside its two vectors. */
  private static final int B_TYPE_BITS = 4;

  private final Macroblock block = new Macroblock();
  private final IntegerTransform transform = new IntegerTransform();
  private final byte[] prediction = new byte[Macroblock.AREA];
  private final byte[] backward = new byte[Macroblock.AREA];
  private final byte[] both = new byte[Macroblock.AREA];
  private final short[] intraMagnitudes = new short[Macroblock.AREA];
  private final short[] interMagnitudes = new short[Macroblock.AREA];

  private final MotionTracker anchorMotion = new MotionTracker(block);
  private final MotionTracker forwardMotion = new MotionTracker(block);
  private final MotionTracker backwardMotion = new MotionTracker(block);

  /** Analyses an I frame, with the QP offsets of adaptive quantisation alone. */
  public GroupAnalysis analyseIntra(Plane luma, int samples) {
    RhoCurve curve = emptyCurve(luma);
    BlockSampler.sample(
        luma,
        luma,
        samples,
        (column, row, weight) -> {
          transformIntra(luma, column, row);
          addIntra(curve, RhoCurve.QP_COUNT, MacroblockTree.aqOffset(block.energy()), weight);
        });
    return new GroupAnalysis(curve.accumulate(), emptyCurve(luma), curve, 0, 0);
  }

  /**
   * Analyses a group.
   *
   * @param middle the B frame nearest halfway between the anchors; null if the group has none
   */
  public GroupAnalysis analyse(
      Plane previousAnchor, @Nullable Plane middle, Plane anchor, int samples) {
    GroupPass pass = new GroupPass(previousAnchor, middle, anchor);
    BlockSampler.sample(previousAnchor, anchor, samples, pass);
    return new GroupAnalysis(
        pass.anchorCurve.accumulate(),
        pass.bFrameCurve.accumulate(),
        pass.intraCurve.accumulate(),
        1 - pass.interCost / pass.intraCost,
        pass.weightedOffset / pass.intraCost);
  }

  private static RhoCurve emptyCurve(Plane luma) {
    return new RhoCurve(
        (double) Macroblock.covering(luma.width()) * Macroblock.covering(luma.height()));
  }

  private void transformIntra(Plane luma, int column, int row) {
    block.load(luma, column, row);
    block.predictIntra(luma, 8, prediction);
    transform.transform8x8(block.samples(), prediction, intraMagnitudes);
  }

  private void addIntra(RhoCurve curve, int lastQp, double qpOffset, double weight) {
    curve.addMacroblock(intraMagnitudes, true, lastQp, qpOffset, weight);
  }

  /** The sum of each 8×8 block's lowest 4×4 frequencies: what x264's half-size look-ahead sees. */
  private static double lowFrequencyCost(short[] magnitudes) {
    int sum = 0;
    for (int at = 0; at < Macroblock.AREA; at += 8) {
      if ((at & 32) == 0) {
        sum += magnitudes[at] + magnitudes[at + 1] + magnitudes[at + 2] + magnitudes[at + 3];
      }
    }
    return (double) sum / IntegerTransform.ONE;
  }

  /** The coarsest QP at which saving so much error is worth so many bits (Zhang's Eq. 4.7). */
  private static int lastWorthwhileQp(int savedError, int bits, double qpOffset) {
    return savedError <= 0
        ? -1
        : (int) Math.round(Quantiser.qpForLambda((double) savedError / bits) - qpOffset);
  }

  private final class GroupPass implements BlockSampler.Visitor {
    private final @Nullable Plane middle;
    private final Plane anchor;
    private final ReferencePicture before;
    private final ReferencePicture after;
    private final RhoCurve anchorCurve;
    private final RhoCurve bFrameCurve;
    private final RhoCurve intraCurve;
    private double interCost;
    private double intraCost;
    private double weightedOffset;

    GroupPass(Plane previousAnchor, @Nullable Plane middle, Plane anchor) {
      this.middle = middle;
      this.anchor = anchor;
      before = new BilinearReference(previousAnchor);
      after = new BilinearReference(anchor);
      anchorMotion.startFrame();
      forwardMotion.startFrame();
      backwardMotion.startFrame();
      anchorCurve = emptyCurve(anchor);
      bFrameCurve = emptyCurve(anchor);
      intraCurve = emptyCurve(anchor);
    }

    @Override
    public void visit(int column, int row, double weight) {
      // A neighbour's vector stands in for the prediction that the vector is coded against.
      int neighbour =
          column > 0 ? column - 1 : Math.min(1, Macroblock.covering(anchor.width()) - 1);
      block.load(anchor, neighbour, row);
      int predicted = anchorMotion.find(anchor, before, anchorMotion.vector(), WIDE_STEP_SAMPLES);
      transformIntra(anchor, column, row);
      int errorIfSkipped = before.sad(block, predicted, Integer.MAX_VALUE);
      int vector = anchorMotion.find(anchor, before, predicted);
      before.predict(block, vector, prediction);
      transform.transform8x8(block.samples(), prediction, interMagnitudes);

      double intra = lowFrequencyCost(intraMagnitudes) + INTRA_OVERHEAD;
      double inter = Math.min(intra, lowFrequencyCost(interMagnitudes) + INTER_OVERHEAD);
      intraCost += weight * intra;
      interCost += weight * inter;
      double aqOffset = MacroblockTree.aqOffset(block.energy());
      double offset = aqOffset + MacroblockTree.steadyOffset(1 - inter / intra);
      weightedOffset += weight * intra * (offset - aqOffset);
      addIntra(intraCurve, RhoCurve.QP_COUNT, offset, weight);
      int vectorBits = MotionVectors.bits(vector, predicted);
      int lastQp = lastWorthwhileQp(errorIfSkipped - anchorMotion.error(), vectorBits, offset);
      if (inter < intra) {
        addInter(anchorCurve, vector, predicted, lastQp, offset, weight);
      } else {
        addIntra(anchorCurve, lastQp, offset, weight);
      }
      if (middle != null) {
        block.load(middle, column, row);
        visitBFrame(middle, MotionVectors.scaled(predicted, 1, 2), aqOffset, weight);
      }
    }

    private void visitBFrame(Plane picture, int halfway, double qpOffset, double weight) {
      // A skipped B macroblock takes its neighbours' vectors: steady motion, or the latest found.
      int steadyError = blend(halfway, MotionVectors.scaled(halfway, -1, 1));
      int latestError = blend(forwardMotion.vector(), backwardMotion.vector());
      int errorIfSkipped = Math.min(steadyError, latestError);
      int predicted = steadyError <= latestError ? halfway : forwardMotion.vector();

      int vector = forwardMotion.find(picture, before, predicted);
      int backwardVector = backwardMotion.find(picture, after, MotionVectors.scaled(vector, -1, 1));
      int forwardError = forwardMotion.error();
      int error =
          Math.min(blend(vector, backwardVector), Math.min(forwardError, backwardMotion.error()));
      byte[] best =
          error == forwardError ? prediction : error == backwardMotion.error() ? backward : both;
      transform.transform8x8(block.samples(), best, interMagnitudes);
      int headerBits = 2 * MotionVectors.bits(vector, predicted) + B_TYPE_BITS;
      int lastQp = lastWorthwhileQp(errorIfSkipped - error, headerBits, qpOffset);
      addInter(bFrameCurve, vector, predicted, lastQp, qpOffset, weight);
    }

    /** Predicts from both sides and from their mean, and returns the error of the mean. */
    private int blend(int forwardVector, int backwardVector) {
      before.predict(block, forwardVector, prediction);
      after.predict(block, backwardVector, backward);
      for (int at = 0; at < Macroblock.AREA; at += 8) {
        long mean =
            PackedSamples.mean(PackedSamples.get(prediction, at), PackedSamples.get(backward, at));
        PackedSamples.set(both, at, mean);
      }
      return PackedSamples.sad(block.samples(), both, 0, Macroblock.SIDE, Integer.MAX_VALUE);
    }

    private void addInter(
        RhoCurve curve, int vector, int predicted, int lastQp, double qpOffset, double weight) {
      curve.addMacroblock(interMagnitudes, false, lastQp, qpOffset, weight);
      curve.addVector(vector, predicted, lastQp, weight);
    }
  }
}
