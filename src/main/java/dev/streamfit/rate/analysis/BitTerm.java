package dev.streamfit.rate.analysis;

/** Something that stage one counts and that costs bits. Equations are from Zhang's chapter 4. */
public enum BitTerm {
  /** Non-zero coefficients of inter macroblocks: 1 − ρ, whose weight is θ (Eq. 4.3). */
  COEFFICIENTS,
  /** Non-zero coefficients of intra macroblocks, which have their own θ. */
  INTRA_COEFFICIENTS,
  /** The sum of log₂ of the levels, which ρ alone misses at fine quantisers. */
  LEVEL_BITS,
  /** Macroblocks with a non-zero coefficient: N_nzMB (Eq. 4.14). */
  NON_ZERO_MACROBLOCKS,
  /** Macroblocks with none that are not skipped: N_zMB (Eq. 4.14). */
  ZERO_MACROBLOCKS,
  /** Changes of quantiser between coded macroblocks (Eq. 4.12). */
  QP_CHANGES,
  /** Vector elements that differ from their prediction: N_nzMVDe (Eq. 4.10). */
  NON_ZERO_VECTOR_DIFFERENCES,
  /** Vector elements that equal their prediction: N_zMVDe (Eq. 4.10). */
  ZERO_VECTOR_DIFFERENCES,
  /** The sum of log₂ of the differences, since long ones cost more. */
  VECTOR_DIFFERENCE_BITS,
  /** Non-zero vector elements plus ω times the vectors (Eq. 4.9), for {@code rho-mv} alone. */
  VECTORS,
  /** Inter macroblocks that are not skipped (Eq. 4.13). */
  INTER_MACROBLOCKS,
  /** Intra macroblocks of any kind (Eq. 4.16). */
  INTRA_MACROBLOCKS,
  /** Changes between skipped and coded macroblocks, which is what skip flags cost under CABAC. */
  SKIP_CHANGES,
  /** Slice headers (Eq. 4.8). */
  SLICES,
  /** Zeros before a block's last non-zero coefficient, each of which has to be flagged. */
  LEADING_ZEROS,
  /** 4×4 blocks with a non-zero coefficient. */
  NON_ZERO_BLOCKS,
  /** N_i4×4 (Eq. 4.16): the intra macroblocks that also send sixteen modes. */
  INTRA_4X4_MACROBLOCKS;

  public static final int COUNT = values().length;
}
