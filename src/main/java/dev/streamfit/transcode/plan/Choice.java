package dev.streamfit.transcode.plan;

import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Candidate;

/**
 * A candidate with its predicted quality, from 0 to 100.
 *
 * @param mode {@code snr}, {@code temporal}, {@code spatial} or {@code spatiotemporal}
 * @param divisor one frame in so many is kept
 * @param reachable whether the coarsest quantiser would bring it down to the rate
 */
public record Choice(
    String mode, Size size, double fps, int divisor, double quality, boolean reachable) {
  public static Choice of(Candidate candidate, double quality, boolean reachable) {
    return new Choice(
        candidate.mode().toString(),
        candidate.size(),
        candidate.fps(),
        candidate.divisor(),
        quality,
        reachable);
  }
}
