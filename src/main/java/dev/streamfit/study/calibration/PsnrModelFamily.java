package dev.streamfit.study.calibration;

import java.util.function.ToDoubleFunction;

/**
 * The models that Zhang compares MDVQM with (Eq. 3.1 to 3.8). Each needs the encode's PSNR, so none
 * could choose before encoding. SA and TA stand in for the content features that VQMTQ's authors
 * use.
 */
enum PsnrModelFamily implements ModelFamily {
  VQMTQ,
  QSTAR,
  STVQM;

  @Override
  public double[] initialCoefficients() {
    return switch (this) {
      case VQMTQ -> new double[] {0.3, 30, 0, 0, 4, 0};
      case QSTAR -> new double[] {0.3, 30, 0, 0, 4, 0, 4, 0.7};
      case STVQM -> new double[] {4, 30, 0, 0, 0.02, 0.7};
    };
  }

  @Override
  public ToDoubleFunction<Observation> model(double[] c) {
    return each -> {
      double sa = each.clip().content().sa();
      double ta = Math.max(0.1, each.clip().content().ta());
      double margin = each.spatialPsnr() - c[1] - c[2] * sa - c[3] * ta;
      if (this == STVQM) {
        double motion = Math.abs(c[4]) * Math.pow(ta, c[5]);
        return 100
            / (1 + Math.exp(-margin / c[0]))
            * (1 + motion)
            / (1 + motion * each.candidate().divisor());
      }
      double vqmtq =
          100
              / (1 + Math.exp(-c[0] * margin))
              * saturating(c[4] * Math.pow(ta, c[5]), 1.0 / each.candidate().divisor());
      return this == QSTAR
          ? vqmtq * saturating(c[6], Math.pow(each.candidate().areaRatio(), c[7]))
          : vqmtq;
    };
  }

  /** The shape of Eq. 3.2 and 3.4. */
  private static double saturating(double steepness, double share) {
    return Math.expm1(-steepness * share) / Math.expm1(-steepness);
  }
}
