package dev.streamfit.media.read;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Plane;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVSubtitleRect;
import org.bytedeco.javacpp.IntPointer;

/**
 * One rectangle of a picture subtitle, without its transparent margins.
 *
 * @param x where it lies on the subtitle's canvas
 * @param colours an index into the palette for each pixel
 * @param palette 256 colours as ARGB
 */
record SubtitleBitmap(int x, int y, Plane colours, IntBuffer palette) {
  private static final int PALETTE_SIZE = 256;

  /** A copy on the heap; empty if nothing of it shows. */
  static Optional<SubtitleBitmap> of(AVSubtitleRect rect) {
    if (rect.w() <= 0
        || rect.h() <= 0
        || Ffmpeg.isNull(rect.data(0))
        || Ffmpeg.isNull(rect.data(1))) {
      return Optional.empty();
    }
    int[] palette = new int[PALETTE_SIZE];
    new IntPointer(rect.data(1)).get(palette, 0, Math.min(PALETTE_SIZE, rect.nb_colors()));
    int stride = rect.linesize(0);
    int width = rect.w();
    int height = rect.h();
    ByteBuffer rows = rect.data(0).capacity((long) stride * height).asByteBuffer();
    int left = width;
    int right = 0;
    int top = height;
    int bottom = 0;
    for (int row = 0; row < height; row++) {
      for (int column = 0; column < width; column++) {
        if (palette[rows.get(row * stride + column) & 0xff] >>> 24 != 0) {
          left = Math.min(left, column);
          right = Math.max(right, column + 1);
          top = Math.min(top, row);
          bottom = row + 1;
        }
      }
    }
    if (right == 0) {
      return Optional.empty();
    }
    Plane colours = new Plane(right - left, bottom - top);
    for (int row = top; row < bottom; row++) {
      rows.get(
          row * stride + left, colours.samples(), (row - top) * colours.width(), colours.width());
    }
    return Optional.of(
        new SubtitleBitmap(rect.x() + left, rect.y() + top, colours, IntBuffer.wrap(palette)));
  }

  /** A pixel as ARGB, by its place in the rectangle. All around it is transparent. */
  int argb(int column, int row) {
    boolean inside = column >= 0 && row >= 0 && column < colours.width() && row < colours.height();
    return inside ? palette.get(colours.at(column, row)) : 0;
  }
}
