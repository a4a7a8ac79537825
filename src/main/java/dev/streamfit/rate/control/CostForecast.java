package dev.streamfit.rate.control;

import dev.streamfit.picture.Times;
import dev.streamfit.rate.model.BitCurve;
import dev.streamfit.rate.model.CostSample;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Estimates what the frames that have not been read yet will cost. */
public final class CostForecast {
  /** The samples' own level counts for as much as this many seconds of analysed frames. */
  private static final double PRIOR_SECONDS = 2;

  private final long[] endsUs;
  private final BitCurve[] perSecond;
  private BitCurve analysed = BitCurve.ZERO;
  private BitCurve expected = BitCurve.ZERO;
  private BitCurve typical = BitCurve.ZERO;

  /** An outlook from samples in time order, for frames of one scale, divisor and resulting rate. */
  public CostForecast(List<CostSample> samples, double scale, int divisor, double fps) {
    endsUs = new long[samples.size()];
    perSecond = new BitCurve[samples.size()];
    for (int index = 0; index < samples.size(); index++) {
      CostSample sample = samples.get(index);
      boolean last = index == samples.size() - 1;
      endsUs[index] =
          last ? Long.MAX_VALUE : (sample.timeUs() + samples.get(index + 1).timeUs()) / 2;
      perSecond[index] = BitCurve.of(qp -> fps * sample.frameBits(scale, divisor, qp));
      typical = typical.plus(perSecond[index], 1.0 / samples.size());
    }
    // One sample says little about its own stretch, so each is drawn toward the mean of all.
    Arrays.setAll(perSecond, index -> BitCurve.ZERO.plus(perSecond[index], 0.7).plus(typical, 0.3));
  }

  /** Compares a stretch that has now been analysed with what the samples said of it. */
  void correct(long startUs, long endUs, BitCurve bits) {
    analysed = analysed.plus(bits, 1);
    expected = expected.plus(sampled(startUs, endUs, UnaryOperator.identity()), 1);
  }

  /** The bits of a stretch in which no second takes more than {@code mostBitsPerSecond}. */
  BitCurve bitsBetween(long startUs, long endUs, double mostBitsPerSecond) {
    BitCurve correction =
        BitCurve.of(
            qp ->
                (analysed.at(qp) + PRIOR_SECONDS * typical.at(qp))
                    / (expected.at(qp) + PRIOR_SECONDS * typical.at(qp)));
    return sampled(
        startUs,
        endUs,
        rate -> BitCurve.of(qp -> Math.min(mostBitsPerSecond, rate.at(qp) * correction.at(qp))));
  }

  private BitCurve sampled(long startUs, long endUs, UnaryOperator<BitCurve> adjustment) {
    BitCurve sum = BitCurve.ZERO;
    long fromUs = startUs;
    for (int index = 0; index < endsUs.length && fromUs < endUs; index++) {
      long toUs = Math.min(endUs, endsUs[index]);
      if (toUs > fromUs) {
        sum = sum.plus(adjustment.apply(perSecond[index]), Times.seconds(toUs - fromUs));
        fromUs = toUs;
      }
    }
    return sum;
  }
}
