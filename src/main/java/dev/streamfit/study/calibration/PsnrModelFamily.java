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
    // All three are a logistic curve of the PSNR over a threshold, times a factor for frame rate.
    double slope = c[0];
    double thresholdDb = c[1];
    double dbPerSa = c[2];
    double dbPerTa = c[3];
    double temporalGain = c[4];
    double taExponent = c[5];
    return each -> {
      double sa = each.clip().content().sa();
      double ta = Math.max(0.1, each.clip().content().ta());
      int divisor = each.candidate().divisor();
      double marginDb = each.spatialPsnr() - thresholdDb - dbPerSa * sa - dbPerTa * ta;
      if (this == STVQM) {
        double motion = Math.abs(temporalGain) * Math.pow(ta, taExponent);
        return 100 / (1 + Math.exp(-marginDb / slope)) * (1 + motion) / (1 + motion * divisor);
      }
      double temporal = saturating(temporalGain * Math.pow(ta, taExponent), 1.0 / divisor);
      double vqmtq = 100 / (1 + Math.exp(-slope * marginDb)) * temporal;
      // QSTAR adds a factor for size, with a steepness and an exponent of the area.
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
