package dev.streamfit.rate.control;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.FrameAnalyser;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.rate.model.BitModel;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.rate.model.StartingWeights;
import dev.streamfit.rate.x264.IntraRefresh;
import dev.streamfit.rate.x264.Quantiser;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Zhang's two-stage control of single frames (section 4.2.4). Stock x264 gives no feedback inside a
 * frame, so the frame gets a fractional QP instead: a mix of rows at a fine and a coarse QP.
 *
 * <p>The constants are chosen values. {@code bin/bench low-latency} measures them together.
 */
public final class LowLatencyController {
  /** The finest QP that is used: more bits are taken to make no visible difference. */
  public static final int TRANSPARENT_QP = 4;

  /** From the fine QP to the coarse. x264 ignores a difference of 1 between macroblocks. */
  private static final int QP_GAP = 2;

  private static final int COARSEST_FINE_QP = Quantiser.MAX_QP - 1;

  /** Where the first frame's search starts: even, and in the middle of the range. */
  private static final int STARTING_QP = 30;

  /** About what the SPS, PPS and SEI at a recovery point take. */
  private static final double PARAMETER_SET_BITS = 400;

  /** An I frame's bits over the model's: x264 predicts from coarse neighbours, not the source's. */
  private static final double INTRA_FRAME_FACTOR = 1.7;

  /** The share of the debt that a frame repays. More keeps seconds exact; less, single frames. */
  private static final double REPAID_SHARE = 0.13;

  /** The same for an overshoot that no QP could avoid: half of it is repaid in 25 frames. */
  private static final double DEFERRED_REPAID_SHARE = 0.028;

  /** Bounds that slow debt, in frames, so that a rate that stays too low is not hidden. */
  private static final double MAX_DEFERRED_FRAMES = 3;

  /** Bounds the credit, in frames, since a link cannot save up what it did not carry. */
  private static final double MAX_SAVED_FRAMES = 1.5;

  /** The least of its share that a frame gets, whatever the debt. */
  private static final double MIN_TARGET_SHARE = 0.4;

  /** One frame's QPs in raster order, and what they are expected to leave to code. */
  @SuppressWarnings("ArrayRecordComponent") // The encoder takes an array; plans are not compared.
  public record FramePlan(byte[] macroblockQps, TermCounts counts, double targetBits) {
    public double meanQp() {
      return IntStream.range(0, macroblockQps.length)
          .map(at -> macroblockQps[at])
          .average()
          .orElseThrow();
    }
  }

  private final Picture reconstruction;
  private final FrameAnalyser analyser;
  private final IntraRefresh refresh;
  private final BitModel model;
  private final List<Integer> rowOrder;
  private int fineQp = STARTING_QP;
  private double debtBits;
  private double deferredDebtBits;
  private boolean planningIntra;

  public LowLatencyController(Size size, RateModel rateModel, int refreshFrames) {
    reconstruction = Picture.blank(size);
    analyser = new FrameAnalyser(reconstruction);
    refresh = new IntraRefresh(analyser.columns(), refreshFrames);
    model = new BitModel(StartingWeights.LOW_LATENCY.of(rateModel));
    // Bit-reversed order spreads any number of finer rows evenly over the picture.
    rowOrder =
        IntStream.range(0, analyser.rows())
            .filter(row -> analyser.analysedRowFor(row) == row)
            .boxed()
            .sorted(Comparator.comparingInt(row -> Integer.reverse(row) >>> 1))
            .toList();
  }

  /** Where the caller puts each encoded frame's reconstruction, before it plans the next. */
  public Picture reconstruction() {
    return reconstruction;
  }

  /** Chooses the QPs that give a frame its share, less part of any debt. */
  public FramePlan plan(Picture picture, boolean intra, double shareBits) {
    debtBits = Math.max(debtBits, -MAX_SAVED_FRAMES * shareBits);
    double targetBits = Math.max(MIN_TARGET_SHARE * shareBits, shareBits - REPAID_SHARE * debtBits);
    debtBits += DEFERRED_REPAID_SHARE * deferredDebtBits - shareBits;
    deferredDebtBits *= 1 - DEFERRED_REPAID_SHARE;
    planningIntra = intra;
    refresh.advance(intra);
    analyser.startFrame(intra);
    TermCounts counts = new TermCounts();
    counts.add(BitTerm.SLICES, 1);
    double rowBits =
        (targetBits - model.bits(counts) - parameterSetBits()) / (intra ? INTRA_FRAME_FACTOR : 1);

    TermCounts[] fine = analyser.count(picture, fineQp, refresh::covers);
    TermCounts[] coarse = null;
    while (bits(fine) <= rowBits && fineQp > TRANSPARENT_QP) {
      coarse = fine;
      fineQp -= QP_GAP;
      fine = analyser.count(picture, fineQp, refresh::covers);
    }
    coarse = coarse == null ? analyser.count(picture, coarseQp(), refresh::covers) : coarse;
    while (bits(coarse) > rowBits && fineQp < COARSEST_FINE_QP) {
      fine = coarse;
      fineQp += QP_GAP;
      coarse = analyser.count(picture, coarseQp(), refresh::covers);
    }
    return new FramePlan(mix(fine, coarse, rowBits - bits(coarse), counts), counts, targetBits);
  }

  private int coarseQp() {
    return Math.min(Quantiser.MAX_QP, fineQp + QP_GAP);
  }

  private double parameterSetBits() {
    return refresh.isRecoveryPoint() ? PARAMETER_SET_BITS : 0;
  }

  private double bits(TermCounts[] byRow) {
    double bits = 0;
    for (TermCounts row : byRow) {
      bits += model.bits(row);
    }
    return bits;
  }

  /** Gives rows the fine QP until the spare bits are used, and adds up the mix in {@code total}. */
  private byte[] mix(TermCounts[] fine, TermCounts[] coarse, double spareBits, TermCounts total) {
    int columns = analyser.columns();
    byte[] qps = new byte[columns * fine.length];
    Arrays.fill(qps, (byte) coarseQp());
    double left = spareBits;
    for (int analysed : rowOrder) {
      int[] alike =
          IntStream.range(0, fine.length)
              .filter(row -> analyser.analysedRowFor(row) == analysed)
              .toArray();
      double extra = alike.length * (model.bits(fine[analysed]) - model.bits(coarse[analysed]));
      double share = left <= 0 ? 0 : left / Math.max(left, extra);
      left = share < 1 ? 0 : left - extra;
      int fineColumns = (int) Math.round(share * columns);
      for (int row : alike) {
        Arrays.fill(qps, row * columns, row * columns + fineColumns, (byte) fineQp);
      }
      total.add(fine[analysed], alike.length * share);
      total.add(coarse[analysed], alike.length * (1 - share));
    }
    for (int at = 1; at < qps.length; at++) {
      total.add(BitTerm.QP_CHANGES, qps[at] == qps[at - 1] ? 0 : 1);
    }
    return qps;
  }

  /** Learns from the size of the frame just planned. */
  public void learn(FramePlan plan, double bits) {
    double unavoidable =
        planningIntra || fineQp == COARSEST_FINE_QP ? Math.max(0, bits - plan.targetBits()) : 0;
    double deferrable = Math.max(0, MAX_DEFERRED_FRAMES * plan.targetBits() - deferredDebtBits);
    double deferred = Math.min(unavoidable, deferrable);
    deferredDebtBits += deferred;
    debtBits += bits - deferred;
    if (!planningIntra) {
      model.learn(plan.counts(), bits - parameterSetBits());
    }
  }

  /** Adds bits to the debt that no frame accounts for, such as a container's; negative repays. */
  public void charge(double bits) {
    debtBits += bits;
  }
}
