package dev.streamfit.metric.reference;

import dev.streamfit.metric.ColumnSums;
import dev.streamfit.metric.FloatPlane;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/** SSIM as Wang recommends and libvmaf computes it: box-downsampled to about 256 lines. */
public final class Ssim implements FrameMetric {
  final FloatPlane scaledReference;
  final FloatPlane scaledDistorted;

  private final int factor;
  private final SsimMap map;
  private final int[] rows;
  private final ColumnSums columns;

  public Ssim(Size size) {
    factor = Math.max(1, Math.round(size.shortSide() / 256f));
    scaledReference =
        new FloatPlane(downsampledLength(size.width()), downsampledLength(size.height()));
    scaledDistorted = new FloatPlane(scaledReference.width, scaledReference.height);
    map = new SsimMap(scaledReference.width, scaledReference.height);
    rows = new int[factor];
    columns = new ColumnSums(size.width());
  }

  private int downsampledLength(int length) {
    return factor == 1 ? length : length / factor + length % 2;
  }

  @Override
  public double score(Plane reference, Plane distorted) {
    return map(reference, distorted).meanSimilarity();
  }

  FloatPlane map(Plane reference, Plane distorted) {
    return map.measure(
        downsample(reference, scaledReference), downsample(distorted, scaledDistorted));
  }

  /** Each box is centred on a multiple of the factor. */
  private FloatPlane downsample(Plane plane, FloatPlane into) {
    if (factor == 1) {
      return into.load(plane);
    }
    for (int y = 0; y < into.height; y++) {
      for (int tap = 0; tap < factor; tap++) {
        rows[tap] = mirrored(y * factor + tap - factor / 2, plane.height());
      }
      boxMeans(into.rows[y], columns.prefixSums(plane, rows), factor);
    }
    return into;
  }

  private static void boxMeans(float[] row, int[] prefix, int factor) {
    float share = 1f / (factor * factor);
    int end = -(factor / 2);
    int before = -prefix[-end];
    int width = prefix.length - 1;
    for (int x = 0; x < row.length; x++) {
      end += factor;
      // Past both ends the columns continue mirrored.
      int after = end <= width ? prefix[end] : 2 * prefix[width] - prefix[2 * width - end];
      row[x] = share * (after - before);
      before = after;
    }
  }

  static int mirrored(int at, int length) {
    return at < 0 ? -1 - at : Math.min(at, 2 * length - 1 - at);
  }
}
