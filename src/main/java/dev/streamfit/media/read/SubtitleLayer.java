package dev.streamfit.media.read;

import dev.streamfit.picture.Size;
import java.nio.ByteBuffer;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * A subtitle's bitmap at a picture's scale and in its colours, ready to be blended into each frame.
 */
final class SubtitleLayer {
  /**
   * Samples along each side of a pixel. Chosen: enough for smooth edges down to a quarter of the
   * size.
   */
  private static final int TAPS = 4;

  private final int left;
  private final int top;
  private final int width;
  private final int height;
  private final double redWeight;
  private final double blueWeight;
  private final float[] opacity;

  /** Y, Cb and Cr for every pixel, multiplied by its opacity. */
  private final float[][] planes;

  SubtitleLayer(SubtitleLayout.Placed placed, Size picture, int matrix) {
    // Even edges keep it aligned with the chroma samples.
    left = (int) placed.left() & ~1;
    top = (int) placed.top() & ~1;
    width =
        (Math.min(picture.width(), (int) Math.ceil(placed.left() + placed.width()) + 1) - left)
            & ~1;
    height =
        (Math.min(picture.height(), (int) Math.ceil(placed.top() + placed.height()) + 1) - top)
            & ~1;
    // Kr and Kb of ITU-T H.273, table 4. The rarer matrices are close to one of these.
    boolean bt601 = matrix == avutil.AVCOL_SPC_SMPTE170M || matrix == avutil.AVCOL_SPC_BT470BG;
    redWeight = bt601 ? 0.299 : 0.2126;
    blueWeight = bt601 ? 0.114 : 0.0722;
    opacity = new float[width * height];
    planes = new float[3][width * height];
    for (int at = 0; at < opacity.length; at++) {
      sample(placed, at);
    }
  }

  /** Averages the bitmap over the pixel, or over one of its own where those are larger. */
  private void sample(SubtitleLayout.Placed placed, int at) {
    SubtitleBitmap bitmap = placed.bitmap();
    double stepX = bitmap.colours().width() / placed.width();
    double stepY = bitmap.colours().height() / placed.height();
    int row = at / width;
    double centreX = (left + at % width + 0.5 - placed.left()) * stepX;
    double centreY = (top + row + 0.5 - placed.top()) * stepY;
    double alpha = 0;
    double red = 0;
    double green = 0;
    double blue = 0;
    for (int tapY = 0; tapY < TAPS; tapY++) {
      int y = (int) Math.floor(centreY + Math.max(1, stepY) * ((tapY + 0.5) / TAPS - 0.5));
      for (int tapX = 0; tapX < TAPS; tapX++) {
        int argb =
            bitmap.argb(
                (int) Math.floor(centreX + Math.max(1, stepX) * ((tapX + 0.5) / TAPS - 0.5)), y);
        double weight = (argb >>> 24) / (255.0 * TAPS * TAPS);
        alpha += weight;
        red += weight * ((argb >> 16) & 0xff) / 255;
        green += weight * ((argb >> 8) & 0xff) / 255;
        blue += weight * (argb & 0xff) / 255;
      }
    }
    double luma = redWeight * red + (1 - redWeight - blueWeight) * green + blueWeight * blue;
    opacity[at] = (float) alpha;
    planes[0][at] = (float) (16 * alpha + 219 * luma);
    planes[1][at] = (float) (128 * alpha + 112 * (blue - luma) / (1 - blueWeight));
    planes[2][at] = (float) (128 * alpha + 112 * (red - luma) / (1 - redWeight));
  }

  /** Blends it into a 4:2:0 frame that nothing else refers to. */
  void blendInto(AVFrame frame) {
    for (int plane = 0; plane < planes.length; plane++) {
      int step = plane == 0 ? 1 : 2;
      int stride = frame.linesize(plane);
      ByteBuffer rows =
          frame.data(plane).capacity((long) stride * ((top + height) / step)).asByteBuffer();
      for (int y = 0; y < height; y += step) {
        for (int x = 0; x < width; x += step) {
          float covered = mean(opacity, y * width + x, step);
          if (covered > 0) {
            int at = (top + y) / step * stride + (left + x) / step;
            rows.put(
                at,
                (byte)
                    Math.round(
                        mean(planes[plane], y * width + x, step)
                            + (1 - covered) * (rows.get(at) & 0xff)));
          }
        }
      }
    }
  }

  private float mean(float[] values, int at, int step) {
    return step == 1
        ? values[at]
        : (values[at] + values[at + 1] + values[at + width] + values[at + width + 1]) / 4;
  }
}
