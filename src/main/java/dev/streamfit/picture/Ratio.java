package dev.streamfit.picture;

import java.math.BigInteger;

/** A positive fraction in lowest terms: a frame rate, a pixel aspect ratio or a time base. */
public record Ratio(int numerator, int denominator) {
  public static final Ratio ONE = new Ratio(1, 1);

  /** One tick of MPEG's 90 kHz clock, in seconds. */
  public static final Ratio MPEG_TICK = new Ratio(1, 90_000);

  public Ratio {
    if (numerator < 1 || denominator < 1) {
      throw new IllegalArgumentException(numerator + "/" + denominator + " is not positive");
    }
    int common = BigInteger.valueOf(numerator).gcd(BigInteger.valueOf(denominator)).intValue();
    numerator /= common;
    denominator /= common;
  }

  public Ratio inverse() {
    return new Ratio(/* numerator= */ denominator, /* denominator= */ numerator);
  }

  public double value() {
    return (double) numerator / denominator;
  }

  @Override
  public String toString() {
    return numerator + "/" + denominator;
  }
}
