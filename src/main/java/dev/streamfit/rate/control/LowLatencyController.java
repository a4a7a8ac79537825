package dev.streamfit.rate.control;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import dev.streamfit.rate.analysis.BandAnalyser;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.Macroblock;
import dev.streamfit.rate.analysis.RowSample;
import dev.streamfit.rate.analysis.SixTapReference;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.rate.model.BitModel;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.rate.model.StartingWeights;
import dev.streamfit.rate.x264.IntraRefresh;
import dev.streamfit.rate.x264.Quantiser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Zhang's two-stage control of single frames (section 4.2.4). Stock x264 gives no feedback inside a
 * frame, so the frame gets a fractional quantiser instead: a mix of rows that are two steps apart,
 * since x264 ignores a difference of one.
 */
public final class LowLatencyController {
  /** Finer than this, nobody sees a difference. */
  public static final int TRANSPARENT_QP = 4;

  private static final int COARSEST_EVEN_QP = 50;

  private static final double PARAMETER_SET_BITS = 400;

  /**
   * Each frame repays this share of the debt, which keeps every second exact and no frame far off.
   */
  private static final double REPAID_SHARE = 0.13;

  /**
   * An I frame on one share is so coarse that its neighbours predict far worse than the source's
   * do.
   */
  private static final double INTRA_FRAME_FACTOR = 1.7;

  /**
   * What no quantiser could avoid is repaid half in the first second, so that neither is far off.
   */
  private static final double DEFERRED_REPAID_SHARE = 0.028;

  private static final double MAX_DEFERRED_FRAMES = 3;
  private static final double MAX_SAVED_FRAMES = 1.5;
  private static final double MIN_TARGET_SHARE = 0.4;

  /** The quantisers for one frame, in raster order, and what they are expected to leave to code. */
  public static final class FramePlan {
    private final byte[] macroblockQps;
    private final TermCounts counts;
    private final double targetBits;

    private FramePlan(byte[] macroblockQps, TermCounts counts, double targetBits) {
      this.macroblockQps = macroblockQps;
      this.counts = counts;
      this.targetBits = targetBits;
    }

    public byte[] macroblockQps() {
      return macroblockQps;
    }

    public TermCounts counts() {
      return counts;
    }

    public double targetBits() {
      return targetBits;
    }

    public double meanQp() {
      long sum = 0;
      for (byte qp : macroblockQps) {
        sum += qp;
      }
      return (double) sum / macroblockQps.length;
    }
  }

  private final int columns;
  private final int rows;
  private final Picture reconstruction;
  private final SixTapReference reference;
  private final List<BandAnalyser> bands = new ArrayList<>();
  private final IntraRefresh refresh;
  private final BitModel model;
  private final RowSample sample;
  private final int[] rowOrder;
  private int fineQp = 30;
  private double debtBits;
  private double deferredDebtBits;
  private boolean planningIntra;

  public LowLatencyController(Size size, RateModel rateModel, int refreshFrames) {
    columns = Macroblock.covering(size.width());
    rows = Macroblock.covering(size.height());
    reconstruction = Picture.blank(size);
    reference = new SixTapReference(size);
    sample = new RowSample(columns, rows);
    sample
        .bands()
        .forEach(
            band ->
                bands.add(
                    new BandAnalyser(band.firstRow(), band.rows(), reconstruction, reference)));
    refresh = new IntraRefresh(columns, refreshFrames);
    model = new BitModel(StartingWeights.lowLatency(rateModel));
    // Bit-reversed order spreads any number of finer rows evenly over the picture.
    rowOrder =
        IntStream.range(0, rows)
            .filter(row -> sample.analysedRowFor(row) == row)
            .boxed()
            .sorted(Comparator.comparingInt(row -> Integer.reverse(row) >>> 1))
            .mapToInt(row -> row)
            .toArray();
  }

  /** Where the caller puts each encoded frame's reconstruction, before it plans the next. */
  public Picture reconstruction() {
    return reconstruction;
  }

  /** Chooses the quantisers that give a frame its share, less part of any debt. */
  public FramePlan plan(Picture picture, boolean intra, double shareBits) {
    debtBits = Math.max(debtBits, -MAX_SAVED_FRAMES * shareBits);
    double targetBits = Math.max(MIN_TARGET_SHARE * shareBits, shareBits - REPAID_SHARE * debtBits);
    debtBits += DEFERRED_REPAID_SHARE * deferredDebtBits - shareBits;
    deferredDebtBits *= 1 - DEFERRED_REPAID_SHARE;
    refresh.advance(intra);
    if (!intra) {
      reference.load(reconstruction.luma());
    }
    bands.forEach(BandAnalyser::startFrame);
    TermCounts fixed = new TermCounts();
    fixed.add(BitTerm.SLICES, 1);
    double rowBits =
        (targetBits - model.bits(fixed) - (refresh.isRecoveryPoint() ? PARAMETER_SET_BITS : 0))
            / (intra ? INTRA_FRAME_FACTOR : 1);
    planningIntra = intra;

    TermCounts[] fine = count(picture, fineQp);
    TermCounts[] coarse = null;
    while (bits(fine) <= rowBits && fineQp > TRANSPARENT_QP) {
      coarse = fine;
      fineQp -= 2;
      fine = count(picture, fineQp);
    }
    coarse = coarse == null ? count(picture, coarseQp()) : coarse;
    while (bits(coarse) > rowBits && fineQp < COARSEST_EVEN_QP) {
      fine = coarse;
      fineQp += 2;
      coarse = count(picture, coarseQp());
    }
    return mix(fine, coarse, fixed, rowBits - bits(coarse), targetBits);
  }

  private int coarseQp() {
    return Math.min(Quantiser.MAX_QP, fineQp + 2);
  }

  private TermCounts[] count(Picture picture, int qp) {
    TermCounts[] byRow = new TermCounts[rows];
    bands.parallelStream().forEach(band -> band.count(picture, qp, refresh::covers, byRow));
    Arrays.setAll(byRow, row -> byRow[sample.analysedRowFor(row)]);
    return byRow;
  }

  private double bits(TermCounts[] byRow) {
    double bits = 0;
    for (TermCounts row : byRow) {
      bits += model.bits(row);
    }
    return bits;
  }

  /** Gives rows the finer quantiser, the last of them in part, until the spare bits are used. */
  private FramePlan mix(
      TermCounts[] fine,
      TermCounts[] coarse,
      TermCounts counts,
      double spareBits,
      double targetBits) {
    byte[] qps = new byte[columns * rows];
    Arrays.fill(qps, (byte) coarseQp());
    double left = spareBits;
    for (int analysed : rowOrder) {
      int[] alike =
          IntStream.range(0, rows).filter(row -> sample.analysedRowFor(row) == analysed).toArray();
      double extra = alike.length * (model.bits(fine[analysed]) - model.bits(coarse[analysed]));
      double share = left <= 0 ? 0 : left / Math.max(left, extra);
      left = share < 1 ? 0 : left - extra;
      for (int row : alike) {
        Arrays.fill(
            qps, row * columns, row * columns + (int) Math.round(share * columns), (byte) fineQp);
      }
      counts.add(fine[analysed], alike.length * share);
      counts.add(coarse[analysed], alike.length * (1 - share));
    }
    for (int at = 1; at < qps.length; at++) {
      counts.add(BitTerm.QP_CHANGES, qps[at] == qps[at - 1] ? 0 : 1);
    }
    return new FramePlan(qps, counts, targetBits);
  }

  /** Learns from the size of the frame just planned. */
  public void learn(FramePlan plan, double bits) {
    double unavoidable =
        planningIntra || fineQp == COARSEST_EVEN_QP ? Math.max(0, bits - plan.targetBits()) : 0;
    // Slow debt is bounded, so that a rate that is too low for long shows as such and is not
    // forgotten.
    double deferred =
        Math.min(
            unavoidable, Math.max(0, MAX_DEFERRED_FRAMES * plan.targetBits() - deferredDebtBits));
    deferredDebtBits += deferred;
    debtBits += bits - deferred;
    if (!planningIntra) {
      model.learn(plan.counts(), bits - (refresh.isRecoveryPoint() ? PARAMETER_SET_BITS : 0));
    }
  }

  /** Charges bits that are not the video's own, or with a negative number gives some back. */
  public void charge(double bits) {
    debtBits += bits;
  }
}
