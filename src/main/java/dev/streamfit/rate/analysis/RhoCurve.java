package dev.streamfit.rate.analysis;

import dev.streamfit.rate.x264.Quantiser;
import java.util.Arrays;

/**
 * A frame's {@link TermCounts} at every quantiser, of which the non-zero coefficients are the ρ
 * curve (Eq. 4.6). Everything is entered once, at the last quantiser at which it is still coded.
 */
public final class RhoCurve {
  /** A frame's quantiser can exceed 51, since its macroblocks' offsets are mostly negative. */
  public static final int QP_COUNT = 64;

  /** How many quantiser steps past a level of 1 a level of 2 lies. */
  private static final int SECOND_LEVEL_QPS = 7;

  private static final int LARGEST_MAGNITUDE = 8 * 256 * IntegerTransform.ONE;
  private static final byte[] LAST_QP = lastQps();

  private final TermCounts[] byQp = new TermCounts[QP_COUNT];
  private final double macroblocks;
  private final int[] lastQpsOfBlock = new int[64];

  /** An empty curve for a frame of so many macroblocks. */
  RhoCurve(double macroblocks) {
    this.macroblocks = macroblocks;
    Arrays.setAll(byQp, qp -> new TermCounts());
  }

  private static byte[] lastQps() {
    byte[] last = new byte[LARGEST_MAGNITUDE + 1];
    int qp = -1;
    for (int magnitude = 0; magnitude < last.length; magnitude++) {
      while (magnitude
          >= (1 - Quantiser.INTER_ROUNDING) * Quantiser.step(qp + 1) * IntegerTransform.ONE) {
        qp++;
      }
      last[magnitude] = (byte) qp;
    }
    return last;
  }

  /**
   * Enters a macroblock's four 8×8 transforms, standing for {@code weight} macroblocks whose
   * quantiser is the frame's plus {@code qpOffset}. Returns the last frame quantiser that codes
   * any.
   */
  int addCoefficients(short[] magnitudes, boolean intra, int qpOffset, double weight) {
    BitTerm term = intra ? BitTerm.INTRA_COEFFICIENTS : BitTerm.COEFFICIENTS;
    // Intra blocks round up sooner, by the worth of two steps.
    int shift = (intra ? 2 : 0) - qpOffset;
    int lastOfAll = -1;
    for (int square = 0; square < 4; square++) {
      int largest = -1;
      int second = -1;
      for (int at = 0; at < 64; at++) {
        int last = LAST_QP[Math.min(LARGEST_MAGNITUDE, magnitudes[64 * square + at])];
        lastQpsOfBlock[at] = last;
        second = Math.max(second, Math.min(largest, last));
        largest = Math.max(largest, last);
      }
      // x264 drops an inter block that has only a lone level of 1.
      int lastOfSquare = intra ? largest : Math.max(second, largest - SECOND_LEVEL_QPS);
      for (int last : lastQpsOfBlock) {
        if (last >= 0) {
          add(term, Math.min(last, lastOfSquare) + shift, weight);
        }
      }
      lastOfAll = lastOfSquare < 0 ? lastOfAll : Math.max(lastOfAll, lastOfSquare + shift);
    }
    add(BitTerm.NON_ZERO_MACROBLOCKS, lastOfAll, weight);
    return lastOfAll;
  }

  /**
   * Enters a macroblock's header, which is coded up to a quantiser; its coefficients up to another.
   */
  void addHeader(boolean intra, int lastQp, int lastQpOfCoefficients, double weight) {
    int last = Math.max(lastQp, lastQpOfCoefficients);
    add(intra ? BitTerm.INTRA_MACROBLOCKS : BitTerm.INTER_MACROBLOCKS, last, weight);
    add(BitTerm.ZERO_MACROBLOCKS, last, weight);
    add(BitTerm.ZERO_MACROBLOCKS, lastQpOfCoefficients, -weight);
  }

  void addVector(int vector, int predicted, int lastQp, double weight) {
    if (lastQp >= 0) {
      byQp[Math.min(QP_COUNT - 1, lastQp)].addVector(vector, predicted, weight);
    }
  }

  private void add(BitTerm term, int lastQp, double weight) {
    if (lastQp >= 0) {
      byQp[Math.min(QP_COUNT - 1, lastQp)].add(term, weight);
    }
  }

  /** Turns the entries into the counts at each quantiser. Call it once, after the last entry. */
  RhoCurve accumulate() {
    byQp[QP_COUNT - 1].add(BitTerm.SLICES, 1);
    for (int qp = QP_COUNT - 2; qp >= 0; qp--) {
      byQp[qp].add(byQp[qp + 1], 1);
      // Every six steps finer double each level that is already 2 or more.
      if (qp + SECOND_LEVEL_QPS < QP_COUNT) {
        byQp[qp].add(BitTerm.LEVEL_BITS, nonZero(qp + SECOND_LEVEL_QPS) / 6);
      }
    }
    for (TermCounts counts : byQp) {
      // Skip flags cost most where half of the macroblocks are coded.
      double coded =
          Math.min(
              1,
              (counts.get(BitTerm.INTER_MACROBLOCKS) + counts.get(BitTerm.INTRA_MACROBLOCKS))
                  / macroblocks);
      counts.add(BitTerm.SKIP_CHANGES, macroblocks * (0.005 + 2 * coded * (1 - coded)));
    }
    return this;
  }

  private double nonZero(int qp) {
    return byQp[qp].get(BitTerm.COEFFICIENTS) + byQp[qp].get(BitTerm.INTRA_COEFFICIENTS);
  }

  /** The share of luma coefficients that are zero. */
  public double rho(int qp) {
    return 1 - nonZero(qp) / (macroblocks * Macroblock.AREA);
  }

  public TermCounts at(int qp) {
    return byQp[qp];
  }
}
