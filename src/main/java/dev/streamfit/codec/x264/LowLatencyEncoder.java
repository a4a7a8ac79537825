package dev.streamfit.codec.x264;

import dev.streamfit.codec.EncoderConfig;
import dev.streamfit.codec.InputFrame;
import dev.streamfit.media.encode.X264Encoder;
import dev.streamfit.media.encode.X264Settings;
import dev.streamfit.picture.Picture;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.control.LowLatencyController;
import java.util.List;

/**
 * x264 with P frames only, each analysed and encoded at once under the {@link
 * LowLatencyController}.
 */
final class LowLatencyEncoder extends ControlledX264 {
  /**
   * How often a stream can be joined, or heals after a loss. Chosen: more often costs more intra
   * bits.
   */
  private static final double REFRESH_SECONDS = 5;

  private Picture picture;
  private LowLatencyController controller;

  LowLatencyEncoder(EncoderConfig config, Receiver receiver) {
    this(
        config, receiver, Picture.blank(config.first().size()), controller(config, config.first()));
  }

  /** x264 is opened last, so that running out of memory cannot leak it. */
  private LowLatencyEncoder(
      EncoderConfig config, Receiver receiver, Picture picture, LowLatencyController controller) {
    super(config, receiver, rateControl(config.first()));
    this.picture = picture;
    this.controller = controller;
  }

  private static X264Settings.PerMacroblock rateControl(Candidate candidate) {
    return new X264Settings.PerMacroblock(
        (int) Math.max(2, Math.round(REFRESH_SECONDS * candidate.fps())));
  }

  private static LowLatencyController controller(EncoderConfig config, Candidate candidate) {
    return new LowLatencyController(
        candidate.size(), config.options().rateModel(), rateControl(candidate).refreshFrames());
  }

  @Override
  public void encode(List<InputFrame> group) {
    for (InputFrame input : group) {
      if (input.key() && !input.frame().size().equals(picture.size())) {
        reopen(input.candidate(), rateControl(input.candidate()));
        picture = Picture.blank(input.candidate().size());
        controller = controller(config, input.candidate());
      }
      input.frame().copyTo(picture);
      LowLatencyController.FramePlan plan =
          controller.plan(picture, input.key(), input.allowanceBits());
      X264Encoder.Encoded output =
          x264.encode(input.frame(), input.durationUs(), input.key(), plan.macroblockQps());
      // The frame leaves first; what is learned from it can wait.
      double unplannedBits = report(output, plan.targetBits(), plan.meanQp(), plan.counts());
      x264.copyReconstructionTo(controller.reconstruction());
      controller.learn(plan, 8.0 * output.frame().data().length);
      controller.charge(unplannedBits);
    }
  }
}
