package dev.streamfit.media;

import java.util.Set;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/** How a picture's values map to colours, by the code points of ITU-T H.273. */
public record Colour(int matrix, int primaries, int transfer) {
  public static final Colour BT709 =
      new Colour(avutil.AVCOL_SPC_BT709, avutil.AVCOL_PRI_BT709, avutil.AVCOL_TRC_BT709);

  /** The matrices that both FFmpeg's scaler and browsers know. */
  private static final Set<Integer> COMMON_MATRICES =
      Set.of(
          avutil.AVCOL_SPC_BT709,
          avutil.AVCOL_SPC_FCC,
          avutil.AVCOL_SPC_BT470BG,
          avutil.AVCOL_SPC_SMPTE170M,
          avutil.AVCOL_SPC_SMPTE240M,
          avutil.AVCOL_SPC_BT2020_NCL);

  /** The matrix that players assume for an untagged frame: BT.709 for HD, otherwise BT.601. */
  public static int defaultMatrix(AVFrame frame) {
    boolean highDefinition = frame.width() >= 1280 || frame.height() > 576;
    return highDefinition ? avutil.AVCOL_SPC_BT709 : avutil.AVCOL_SPC_SMPTE170M;
  }

  /** The frame's tags, with {@code assumedMatrix} for a standard-range frame that names none. */
  public static Colour of(AVFrame frame, int assumedMatrix) {
    int transfer = orUnspecified(frame.color_trc());
    boolean hdr = isHighDynamicRange(transfer);
    int matrix = orUnspecified(frame.colorspace());
    int primaries = orUnspecified(frame.color_primaries());
    if (matrix == avutil.AVCOL_SPC_UNSPECIFIED) {
      matrix = hdr ? avutil.AVCOL_SPC_BT2020_NCL : assumedMatrix;
    }
    boolean assumeBt2020 = hdr && primaries == avutil.AVCOL_PRI_UNSPECIFIED;
    return new Colour(matrix, assumeBt2020 ? avutil.AVCOL_PRI_BT2020 : primaries, transfer);
  }

  /** The colours that such a picture has after normalising. */
  public Colour normalised() {
    if (isHighDynamicRange()) {
      return BT709;
    }
    return hasCommonMatrix() ? this : new Colour(avutil.AVCOL_SPC_BT709, primaries, transfer);
  }

  public boolean hasCommonMatrix() {
    return COMMON_MATRICES.contains(matrix);
  }

  /** In all three tables 2 means unspecified and 3 is reserved; 0 is reserved too, or means RGB. */
  private static int orUnspecified(int code) {
    return code == 0 || code == 3 ? 2 : code;
  }

  public boolean isHighDynamicRange() {
    return isHighDynamicRange(transfer);
  }

  private static boolean isHighDynamicRange(int transfer) {
    return transfer == avutil.AVCOL_TRC_SMPTE2084 || transfer == avutil.AVCOL_TRC_ARIB_STD_B67;
  }
}
