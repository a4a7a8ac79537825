package dev.streamfit.codec.x264;

import dev.streamfit.codec.EncoderConfig;
import dev.streamfit.codec.InputFrame;
import dev.streamfit.codec.VideoEncoder;
import dev.streamfit.codec.VideoFormat;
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
final class LowLatencyEncoder implements VideoEncoder {
  /**
   * How often a stream can be joined, or heals after a loss. Chosen: more often costs more intra
   * bits.
   */
  private static final double REFRESH_SECONDS = 5;

  private final EncoderConfig config;
  private final Receiver receiver;
  private Stage stage;

  /** All that is tied to one picture size. */
  private record Stage(Picture picture, LowLatencyController controller, X264Encoder x264) {}

  LowLatencyEncoder(EncoderConfig config, Receiver receiver) {
    this.config = config;
    this.receiver = receiver;
    stage = open(config, config.first());
  }

  private static Stage open(EncoderConfig config, Candidate candidate) {
    int refreshFrames = (int) Math.max(2, Math.round(REFRESH_SECONDS * candidate.fps()));
    return new Stage(
        Picture.blank(candidate.size()),
        new LowLatencyController(candidate.size(), config.options().rateModel(), refreshFrames),
        X264Tuning.open(config, candidate, new X264Settings.PerMacroblock(refreshFrames)));
  }

  @Override
  public VideoFormat format() {
    return stage.x264.format();
  }

  @Override
  public void encode(List<InputFrame> group) {
    for (InputFrame input : group) {
      if (!input.frame().size().equals(stage.picture.size())) {
        Stage resized = open(config, input.candidate());
        close();
        stage = resized;
      }
      input.frame().copyTo(stage.picture);
      LowLatencyController controller = stage.controller;
      LowLatencyController.FramePlan plan =
          controller.plan(stage.picture, input.key(), input.allowanceBits());
      X264Encoder.Encoded output =
          stage.x264.encode(input.frame(), input.durationUs(), input.key(), plan.macroblockQps());
      // The frame leaves first; what is learned from it can wait.
      double unplannedBits =
          receiver.receive(
              X264Codec.report(
                  output,
                  config.options().latency(),
                  plan.targetBits(),
                  plan.meanQp(),
                  plan.counts()));
      stage.x264.copyReconstructionTo(controller.reconstruction());
      controller.learn(plan, 8.0 * output.frame().data().length);
      controller.charge(unplannedBits);
    }
  }

  @Override
  public void close() {
    stage.x264.close();
  }
}
