package dev.streamfit.rate.analysis;

/**
 * Something that stage one counts and that costs bits. Equations are those of Zhang's chapter 4.
 */
public enum BitTerm {
  /** Non-zero coefficients of inter macroblocks: 1 − ρ, whose weight is θ (Eq. 4.3). */
  COEFFICIENTS(Part.TEXTURE),
  /** Non-zero coefficients of intra macroblocks, which have their own θ. */
  INTRA_COEFFICIENTS(Part.TEXTURE),
  /** The sum of log₂ of the levels, which ρ alone misses at fine quantisers. */
  LEVEL_BITS(Part.TEXTURE),
  /** N_nzMB (Eq. 4.14). */
  NON_ZERO_MACROBLOCKS(Part.CBP),
  /** N_zMB (Eq. 4.14), without the skipped ones. */
  ZERO_MACROBLOCKS(Part.CBP),
  /** Changes of quantiser between coded macroblocks (Eq. 4.12). */
  QP_CHANGES(Part.QP),
  /** N_nzMVDe (Eq. 4.10). */
  NON_ZERO_VECTOR_DIFFERENCES(Part.MOTION),
  /** N_zMVDe (Eq. 4.10). */
  ZERO_VECTOR_DIFFERENCES(Part.MOTION),
  /** The sum of log₂ of the differences, since long ones cost more. */
  VECTOR_DIFFERENCE_BITS(Part.MOTION),
  /** N_nzMVe + 0.3·N_MV (Eq. 4.9), which only the rival model uses. */
  VECTORS(Part.MOTION),
  /** Inter macroblocks that are not skipped (Eq. 4.13). */
  INTER_MACROBLOCKS(Part.TYPE),
  /** Eq. 4.16. */
  INTRA_MACROBLOCKS(Part.INTRA),
  /** Changes between skipped and coded macroblocks, which is what skip flags cost under CABAC. */
  SKIP_CHANGES(Part.SLICE),
  /** Eq. 4.8. */
  SLICES(Part.SLICE),
  /** Zeros before a block's last non-zero coefficient, each of which has to be flagged. */
  LEADING_ZEROS(Part.TEXTURE),
  /** 4×4 blocks with a non-zero coefficient. */
  NON_ZERO_BLOCKS(Part.CBP),
  /** N_i4×4 (Eq. 4.16): the intra macroblocks that also send sixteen modes. */
  INTRA_4X4_MACROBLOCKS(Part.INTRA);

  /** The parts of a coded frame. */
  public enum Part {
    TEXTURE,
    CBP,
    QP,
    MOTION,
    TYPE,
    INTRA,
    SLICE
  }

  public static final int COUNT = values().length;

  private final Part part;

  BitTerm(Part part) {
    this.part = part;
  }

  public Part part() {
    return part;
  }
}
