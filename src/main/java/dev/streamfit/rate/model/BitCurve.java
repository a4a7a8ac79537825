package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.RhoCurve;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Bits as a function of the quantiser. */
public final class BitCurve {
  private final double[] bitsByQp;

  private BitCurve(double[] bitsByQp) {
    this.bitsByQp = bitsByQp;
  }

  public static BitCurve of(IntToDoubleFunction bitsAtQp) {
    double[] bits = new double[RhoCurve.QP_COUNT];
    Arrays.setAll(bits, bitsAtQp);
    return new BitCurve(bits);
  }

  public static BitCurve zero() {
    return new BitCurve(new double[RhoCurve.QP_COUNT]);
  }

  public double at(double qp) {
    double clamped = Math.max(0, Math.min(RhoCurve.QP_COUNT - 1, qp));
    int below = Math.min(RhoCurve.QP_COUNT - 2, (int) clamped);
    return bitsByQp[below] + (clamped - below) * (bitsByQp[below + 1] - bitsByQp[below]);
  }

  public BitCurve plus(BitCurve other, double share) {
    double[] sum = bitsByQp.clone();
    for (int qp = 0; qp < sum.length; qp++) {
      sum[qp] += share * other.bitsByQp[qp];
    }
    return new BitCurve(sum);
  }
}
