package dev.streamfit.transcode.pipeline;

import dev.streamfit.picture.Times;
import dev.streamfit.transcode.plan.BitBudget;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.settings.AdjustableRate;
import dev.streamfit.transcode.settings.RateTrace;
import org.jspecify.annotations.Nullable;

/** The bits that a plan's budget gives the video between any two times. */
final class RateSchedule {
  private final BitBudget budget;
  private final double containerBitsPerSecond;
  private final @Nullable RateTrace trace;
  private final @Nullable AdjustableRate liveRate;

  /** A {@code liveRate} replaces the plan's. */
  RateSchedule(Plan plan, @Nullable AdjustableRate liveRate) {
    this.liveRate = liveRate;
    budget = plan.budget();
    containerBitsPerSecond = plan.containerBitsPerSecond();
    trace = budget.trace().isEmpty() ? null : new RateTrace(budget.trace());
  }

  double bitsBetween(long fromUs, long toUs) {
    double seconds = Times.seconds(toUs - fromUs);
    double bits = budget.grossBitsPerSecond() * seconds;
    if (liveRate != null) {
      bits = liveRate.get().bitsPerSecond() * seconds;
    } else if (trace != null) {
      bits =
          trace.bitsUntil(toUs - budget.originUs()) - trace.bitsUntil(fromUs - budget.originUs());
    }
    return Math.max(0, bits - containerBitsPerSecond * seconds);
  }
}
