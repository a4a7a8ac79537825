package dev.streamfit.metric.blind;

import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * The Fourier transform of a small picture under a Hamming window, padded to powers of two. Each
 * column holds its real parts, then its imaginary parts.
 */
@SuppressWarnings("ArrayRecordComponent")
record Spectrum(double[][][] columns) {

  static Spectrum of(int width, int height, IntBinaryOperator sample) {
    double[][][] rows = new double[padded(height)][2][padded(width)];
    double[] across = hamming(width);
    double[] down = hamming(height);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        rows[y][0][x] = sample.applyAsInt(x, y) * across[x] * down[y];
      }
    }
    return new Spectrum(transform(rows, TransformType.FORWARD));
  }

  private static int padded(int length) {
    return Integer.highestOneBit(2 * length - 1);
  }

  private static double[] hamming(int length) {
    return IntStream.range(0, length)
        .mapToDouble(at -> 0.54 - 0.46 * Math.cos(2 * Math.PI * at / (length - 1)))
        .toArray();
  }

  /** The highest peak of Morais's eq. 2.19: 1 for pictures that are the same but for a shift. */
  double phaseCorrelation(Spectrum other) {
    double[][][] cross = new double[columns.length][2][columns[0][0].length];
    for (int x = 0; x < cross.length; x++) {
      double[][] one = columns[x];
      double[][] two = other.columns[x];
      for (int y = 0; y < one[0].length; y++) {
        double real = one[0][y] * two[0][y] + one[1][y] * two[1][y];
        double imaginary = one[0][y] * two[1][y] - one[1][y] * two[0][y];
        double length = Math.sqrt(real * real + imaginary * imaginary) + 1e-12;
        cross[x][0][y] = real / length;
        cross[x][1][y] = imaginary / length;
      }
    }
    return Arrays.stream(transform(cross, TransformType.INVERSE))
        .mapToDouble(line -> StatUtils.max(line[0]))
        .max()
        .orElseThrow();
  }

  /** Transforms both ways, overwriting the lines, and returns the result transposed. */
  private static double[][][] transform(double[][][] lines, TransformType type) {
    double[][][] transposed = new double[lines[0][0].length][2][lines.length];
    for (int line = 0; line < lines.length; line++) {
      FastFourierTransformer.transformInPlace(lines[line], DftNormalization.STANDARD, type);
      for (int at = 0; at < transposed.length; at++) {
        transposed[at][0][line] = lines[line][0][at];
        transposed[at][1][line] = lines[line][1][at];
      }
    }
    for (double[][] line : transposed) {
      FastFourierTransformer.transformInPlace(line, DftNormalization.STANDARD, type);
    }
    return transposed;
  }
}
