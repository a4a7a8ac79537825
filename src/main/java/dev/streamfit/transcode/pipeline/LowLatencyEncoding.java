package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Frame;
import dev.streamfit.media.encode.EncodedFrame;
import dev.streamfit.media.encode.EncoderSettings;
import dev.streamfit.media.encode.H264Encoder;
import dev.streamfit.picture.Picture;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.rate.control.LowLatencyController;
import dev.streamfit.transcode.MuxerSink;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import java.util.function.Consumer;

/** The thesis's loop: each frame is analysed, encoded and sent before the next is read. */
public final class LowLatencyEncoding implements AutoCloseable {
  private final Plan plan;
  private final MuxerSink writer;
  private final Tally tally;
  private H264Encoder encoder;
  private LowLatencyController controller;
  private Picture picture;

  public LowLatencyEncoding(Plan plan, MuxerSink writer, Tally tally) {
    this.plan = plan;
    this.writer = writer;
    this.tally = tally;
    controller = controller(plan, plan.chosen());
    picture = Picture.blank(plan.chosen().size());
    encoder = encoder(plan, plan.chosen());
  }

  private static LowLatencyController controller(Plan plan, Candidate candidate) {
    return new LowLatencyController(
        candidate.size(), plan.settings().rateModel, X264Tuning.refreshFrames(candidate));
  }

  private static H264Encoder encoder(Plan plan, Candidate candidate) {
    return new H264Encoder(
        X264Tuning.of(
            plan,
            candidate,
            new EncoderSettings.PerMacroblock(X264Tuning.refreshFrames(candidate))));
  }

  public void run(WindowReader feed, Consumer<TermCounts> onCounts) {
    writer.start(encoder);
    feed.sendOtherTracksTo(writer::write);
    try (FramePicker picker = new FramePicker(plan, feed)) {
      for (Picked picked = picker.next(); picked != null; picked = picker.next()) {
        try (Frame frame = picked.frame()) {
          if (picked.isKey() && !frame.size().equals(picture.size())) {
            resize(picked.candidate());
          }
          onCounts.accept(encode(picked));
        }
      }
    }
  }

  private void resize(Candidate candidate) {
    H264Encoder resized = encoder(plan, candidate);
    encoder.close();
    encoder = resized;
    controller = controller(plan, candidate);
    picture = Picture.blank(candidate.size());
  }

  private TermCounts encode(Picked picked) {
    picked.frame().copyTo(picture);
    LowLatencyController.FramePlan quantisers =
        controller.plan(picture, picked.isKey(), picked.allowanceBits());
    EncodedFrame frame =
        encoder.encode(
            picked.frame(), picked.durationUs(), picked.isKey(), quantisers.macroblockQps());
    EncodedFrame whole = frame.with(picked.captions());
    writer.write(whole);
    encoder.copyReconstructionTo(controller.reconstruction());
    controller.learn(quantisers, 8.0 * frame.sizeBytes());
    controller.charge(writer.takeUnplannedBits());
    tally.count(picked, whole, quantisers.targetBits(), quantisers.meanQp());
    return quantisers.counts();
  }

  @Override
  public void close() {
    encoder.close();
  }
}
