package dev.streamfit.rate.analysis;

import dev.streamfit.rate.x264.Quantiser;

/**
 * One macroblock's prediction error in 4×4 transforms, and what is left of it at a QP after x264's
 * decimation, which drops blocks that are too sparse to be worth their bits.
 */
final class Residual {
  private static final int LUMA_BLOCKS = 16;
  private static final int BLOCKS = 24;

  /** x264's decimation score for a level of 1, by the run of zeros before it. */
  private static final int[] SCORE_BY_RUN = {3, 2, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};

  // x264's score for a larger level, and the least scores at which it keeps each part.
  private static final int SCORE_OF_LARGE_LEVEL = 9;
  private static final int MIN_8X8_SCORE = 4;
  private static final int MIN_LUMA_SCORE = 6;
  private static final int MIN_CHROMA_SCORE = 7;

  private final short[] magnitudes = new short[BLOCKS * 16];
  private final int[] largest = new int[BLOCKS];
  private final int[] chromaDc = new int[8];
  private int levels;
  private int levelBits;
  private int leadingZeros;
  private int codedBlocks;

  void transformLuma(IntegerTransform transform, byte[] samples, byte[] prediction) {
    for (int block = 0; block < LUMA_BLOCKS; block++) {
      int x = (block & 1) * 4 + (block & 4) * 2;
      int y = (block & 2) * 2 + (block & 8);
      largest[block] =
          transform.transform4x4(
              samples, prediction, y * Macroblock.SIDE + x, magnitudes, 16 * block);
    }
  }

  /** Takes blocks that have Cb in the left half of their first eight rows, and Cr in the right. */
  void transformChroma(IntegerTransform transform, byte[] samples, byte[] prediction) {
    for (int index = 0; index < 8; index++) {
      int block = LUMA_BLOCKS + index;
      int at = (index & 2) * 2 * Macroblock.SIDE + (index & 1) * 4 + (index & 4) * 2;
      largest[block] = transform.transform4x4(samples, prediction, at, magnitudes, 16 * block);
      chromaDc[index] = transform.lastDc();
    }
    // The four sums of each plane are transformed again; the scale comes out in eighths.
    for (int at = 0; at < 8; at += 4) {
      int topSum = chromaDc[at] + chromaDc[at + 1];
      int topDifference = chromaDc[at] - chromaDc[at + 1];
      int bottomSum = chromaDc[at + 2] + chromaDc[at + 3];
      int bottomDifference = chromaDc[at + 2] - chromaDc[at + 3];
      chromaDc[at] = Math.abs(topSum + bottomSum);
      chromaDc[at + 1] = Math.abs(topDifference + bottomDifference);
      chromaDc[at + 2] = Math.abs(topSum - bottomSum);
      chromaDc[at + 3] = Math.abs(topDifference - bottomDifference);
    }
  }

  /** Whether x264's early test would skip the macroblock. */
  boolean isNegligible(int qp) {
    float step = Quantiser.step(qp) * IntegerTransform.ONE;
    if (decimationScore(0, LUMA_BLOCKS, 0, step) >= MIN_LUMA_SCORE) {
      return false;
    }
    clear();
    quantiseChroma(qp, false);
    return levels == 0;
  }

  /** Adds what is coded at a QP to {@code counts}, and says whether anything is. */
  boolean count(int qp, boolean intra, TermCounts counts) {
    float step = Quantiser.step(qp) * IntegerTransform.ONE;
    clear();
    int total = 0;
    for (int quarter = 0; quarter < LUMA_BLOCKS; quarter += 4) {
      int score = intra ? MIN_LUMA_SCORE : decimationScore(quarter, 4, 0, step);
      total += score;
      if (score >= MIN_8X8_SCORE) {
        countLevels(quarter, 0, step, intra);
      }
    }
    if (total < MIN_LUMA_SCORE) {
      clear();
    }
    quantiseChroma(qp, intra);
    counts.add(intra ? BitTerm.INTRA_COEFFICIENTS : BitTerm.COEFFICIENTS, levels);
    counts.add(BitTerm.LEVEL_BITS, levelBits);
    counts.add(BitTerm.LEADING_ZEROS, leadingZeros);
    counts.add(BitTerm.NON_ZERO_BLOCKS, codedBlocks);
    return levels > 0;
  }

  private void clear() {
    levels = 0;
    levelBits = 0;
    leadingZeros = 0;
    codedBlocks = 0;
  }

  private void quantiseChroma(int lumaQp, boolean intra) {
    float step = Quantiser.step(Quantiser.chromaQp(lumaQp)) * IntegerTransform.ONE;
    for (int plane = LUMA_BLOCKS; plane < BLOCKS; plane += 4) {
      if (intra || decimationScore(plane, 4, 1, step) >= MIN_CHROMA_SCORE) {
        countLevels(plane, 1, step, intra);
      }
    }
    float rounding = intra ? Quantiser.INTRA_ROUNDING : Quantiser.INTER_ROUNDING;
    for (int magnitude : chromaDc) {
      if (magnitude >= (1 - rounding) * step) {
        levels++;
        levelBits += Quantiser.log2Floor((int) (magnitude / step + rounding));
      }
    }
  }

  /** The score of some inter blocks. It stops counting at the highest threshold. */
  private int decimationScore(int first, int count, int firstRank, float step) {
    int maxZero = (int) ((1 - Quantiser.INTER_ROUNDING) * step);
    int maxOne = (int) ((2 - Quantiser.INTER_ROUNDING) * step);
    int score = 0;
    for (int block = first; block < first + count && score < MIN_CHROMA_SCORE; block++) {
      int run = 0;
      int end = largest[block] > maxZero ? 16 * block + 16 : 0;
      for (int at = 16 * block + firstRank; at < end; at++) {
        if (magnitudes[at] > maxZero) {
          score += magnitudes[at] > maxOne ? SCORE_OF_LARGE_LEVEL : SCORE_BY_RUN[run];
          run = -1;
        }
        run++;
      }
    }
    return score;
  }

  /** Counts the levels of four blocks. */
  private void countLevels(int first, int firstRank, float step, boolean intra) {
    float rounding = intra ? Quantiser.INTRA_ROUNDING : Quantiser.INTER_ROUNDING;
    int maxZero = (int) ((1 - rounding) * step);
    float perStep = 1 / step;
    for (int block = first; block < first + 4; block++) {
      int levelsBefore = levels;
      int run = 0;
      int end = largest[block] > maxZero ? 16 * block + 16 : 0;
      for (int at = 16 * block + firstRank; at < end; at++) {
        if (magnitudes[at] > maxZero) {
          levels++;
          levelBits += Quantiser.log2Floor((int) (magnitudes[at] * perStep + rounding));
          leadingZeros += run;
          run = -1;
        }
        run++;
      }
      codedBlocks += levels > levelsBefore ? 1 : 0;
    }
  }
}
