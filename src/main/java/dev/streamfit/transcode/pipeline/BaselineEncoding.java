package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Frame;
import dev.streamfit.media.encode.EncodedFrame;
import dev.streamfit.media.encode.EncoderSettings;
import dev.streamfit.media.encode.H264Encoder;
import dev.streamfit.picture.BitRate;
import dev.streamfit.transcode.MuxerSink;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** x264's own one-pass rate control, as people set it up, for comparison. */
public final class BaselineEncoding {
  private final Plan plan;
  private final MuxerSink writer;
  private final Tally tally;
  private final Map<Long, Picked> inEncoder = new HashMap<>();

  public BaselineEncoding(Plan plan, MuxerSink writer, Tally tally) {
    this.plan = plan;
    this.writer = writer;
    this.tally = tally;
  }

  public void run(WindowReader feed) {
    long rate = plan.analysis().videoRate().bitsPerSecond();
    boolean lowLatency = plan.settings().lowLatency;
    BitRate peak = plan.settings().maxRate;
    long bufferBits = lowLatency ? Math.round(rate / plan.chosen().fps()) : 2 * rate;
    EncoderSettings.Baseline steering =
        new EncoderSettings.Baseline(
            rate,
            peak == null ? rate : peak.bitsPerSecond(),
            Math.max(1000, bufferBits),
            lowLatency);
    try (H264Encoder encoder = new H264Encoder(X264Tuning.of(plan, plan.chosen(), steering));
        FramePicker picker = new FramePicker(plan, feed)) {
      writer.start(encoder);
      feed.sendOtherTracksTo(writer::write);
      for (Picked picked = picker.next(); picked != null; picked = picker.next()) {
        try (Frame frame = picked.frame()) {
          inEncoder.put(frame.timeUs(), picked);
          emit(encoder.encode(frame, picked.durationUs(), false, 0));
        }
      }
      while (encoder.hasPending()) {
        emit(encoder.drain());
      }
    }
  }

  private void emit(@Nullable EncodedFrame frame) {
    if (frame != null) {
      Picked picked = Objects.requireNonNull(inEncoder.remove(frame.timeUs()));
      EncodedFrame whole = frame.with(picked.captions());
      writer.write(whole);
      tally.count(picked, whole, picked.allowanceBits(), frame.qp());
    }
  }
}
