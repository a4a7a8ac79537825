package dev.streamfit.compare.align;

import dev.streamfit.metric.Thumbnail;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/**
 * Undoes a rotation or a change of range that a file's tags do not declare.
 *
 * @param quarterTurns clockwise
 */
public record PictureCorrection(int quarterTurns, Range range) {
  public static final PictureCorrection NONE = new PictureCorrection(0, Range.AS_TAGGED);

  /** The conversion of sample values. */
  enum Range {
    AS_TAGGED(1, 0),
    /** From full range, 0 to 255, to limited range, 16 to 235. */
    SQUEEZE(219.0 / 255, 16),
    /** The inverse, for a video that was converted to limited range twice. */
    STRETCH(255.0 / 219, -16 * 255.0 / 219);

    final double gain;
    final double offset;

    Range(double gain, double offset) {
      this.gain = gain;
      this.offset = offset;
    }
  }

  /** The stored size that the rotation turns into {@code size}. */
  public Size sizeBefore(Size size) {
    return quarterTurns % 2 == 0 ? size : size.transposed();
  }

  /** The corrected picture: the same one if there is nothing to do. */
  public Picture apply(Picture picture) {
    if (quarterTurns == 0 && range == Range.AS_TAGGED) {
      return picture;
    }
    double chromaOffset = 128 * (1 - range.gain);
    return new Picture(
        apply(picture.luma(), range.offset),
        apply(picture.cb(), chromaOffset),
        apply(picture.cr(), chromaOffset));
  }

  private Plane apply(Plane plane, double offset) {
    byte[] levels = new byte[256];
    for (int level = 0; level < levels.length; level++) {
      levels[level] = (byte) Math.max(0, Math.min(255, Math.round(range.gain * level + offset)));
    }
    Plane out = new Plane(sizeBefore(plane.size()));
    for (int y = 0; y < out.height(); y++) {
      for (int x = 0; x < out.width(); x++) {
        out.samples()[y * out.width() + x] =
            levels[plane.samples()[sourceIndex(x, y, plane.width(), plane.height())] & 0xff];
      }
    }
    return out;
  }

  short[] apply(short[] thumbnail) {
    short[] out = new short[thumbnail.length];
    for (int cell = 0; cell < out.length; cell++) {
      int from =
          sourceIndex(cell % Thumbnail.SIDE, cell / Thumbnail.SIDE, Thumbnail.SIDE, Thumbnail.SIDE);
      out[cell] =
          (short) (range.gain * thumbnail[from] + range.offset * Thumbnail.STEPS_PER_LEVEL + 0.5);
    }
    return out;
  }

  /** Where a sample of the turned picture lies in the stored one. */
  private int sourceIndex(int x, int y, int width, int height) {
    return switch (quarterTurns) {
      case 1 -> (height - 1 - x) * width + y;
      case 2 -> (height - 1 - y) * width + width - 1 - x;
      case 3 -> x * width + width - 1 - y;
      default -> y * width + x;
    };
  }
}
