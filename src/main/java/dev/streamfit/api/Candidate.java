package dev.streamfit.api;

import dev.streamfit.transcode.plan.Choice;

/**
 * One way to meet a target.
 *
 * @param mode what is reduced: {@code snr}, {@code temporal}, {@code spatial} or {@code
 *     spatiotemporal}
 * @param width in pixels
 * @param height in pixels
 * @param fps frames a second
 * @param quality predicted, from 0 to 100
 * @param reachable whether the coarsest quantiser would bring it down to the rate
 */
public record Candidate(
    String mode, int width, int height, double fps, double quality, boolean reachable) {
  static Candidate of(Choice choice) {
    return new Candidate(
        choice.mode(),
        choice.size().width(),
        choice.size().height(),
        choice.fps(),
        choice.quality(),
        choice.reachable());
  }
}
