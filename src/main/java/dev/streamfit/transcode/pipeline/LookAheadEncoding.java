package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.encode.EncodedFrame;
import dev.streamfit.media.encode.EncoderSettings;
import dev.streamfit.media.encode.H264Encoder;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.control.CostForecast;
import dev.streamfit.rate.control.FrameGroup;
import dev.streamfit.rate.control.LookAheadController;
import dev.streamfit.rate.control.RateBudget;
import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.transcode.MuxerSink;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.AdjustableRate;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The default loop: analysed groups wait in a queue, then pass through x264 under the controller.
 */
public final class LookAheadEncoding implements AutoCloseable {
  /** The queue's bounds. x264's own look-ahead comes on top. */
  private static final long QUEUED_PIXELS = 36_000_000;

  private static final long QUEUED_US = 5 * Times.US_PER_SECOND;

  /** A changing rate is followed closely; a steady one lets quality even out for longer. */
  private static final long VARYING_HORIZON_US = 1_500_000;

  private static final long STEADY_HORIZON_US = 8 * Times.US_PER_SECOND;

  private final Plan plan;
  private final MuxerSink writer;
  private final Tally tally;
  private final Listener listener;
  private final LookAheadController controller;
  private final GroupMaker maker;
  private final Deque<ReadAhead.Item> queue = new ArrayDeque<>();
  private final Deque<FrameGroup> groups = new ArrayDeque<>();
  private final Map<Long, Picked> inEncoder = new HashMap<>();
  private H264Encoder encoder;
  private long queuedPixels;
  private long queuedUs;

  public LookAheadEncoding(Plan plan, MuxerSink writer, Tally tally, Listener listener) {
    this.plan = plan;
    this.writer = writer;
    this.tally = tally;
    this.listener = listener;
    maker = new GroupMaker(plan);
    Settings settings = plan.settings();
    long horizonUs = settings.rateVaries() ? VARYING_HORIZON_US : STEADY_HORIZON_US;
    BitRate peak = settings.maxRate;
    RateBudget budget =
        new RateBudget(
            plan.extent().endUs(),
            plan.wholeBudget() ? Long.MAX_VALUE : horizonUs,
            settings.rateVaries() ? horizonUs / 4 : horizonUs / 2,
            peak == null ? 0 : (double) peak.bitsPerSecond());
    Candidate chosen = plan.chosen();
    CostForecast outlook =
        new CostForecast(plan.survey().costs(), chosen.scale(), chosen.divisor(), chosen.fps());
    controller =
        new LookAheadController(settings.rateModel, budget, outlook, X264Tuning.threads(plan));
    encoder = open(chosen);
  }

  private H264Encoder open(Candidate candidate) {
    return new H264Encoder(
        X264Tuning.of(
            plan,
            candidate,
            new EncoderSettings.LookAhead(
                MacroblockTree.LOOK_AHEAD_FRAMES, MacroblockTree.GROUP_FRAMES)));
  }

  public void run(WindowReader feed) {
    writer.start(encoder);
    // A rate that the caller changes should not wait behind a long queue.
    long mostUs = plan.settings().target instanceof AdjustableRate ? 0 : QUEUED_US;
    try (ReadAhead reader = new ReadAhead(plan, feed)) {
      for (boolean ended = false; !ended; ) {
        ReadAhead.Item item = reader.take(listener);
        ended = item.last();
        enqueue(item);
        while (!queue.isEmpty()
            && (ended
                || item.frames().isEmpty()
                || queuedPixels > QUEUED_PIXELS
                || queuedUs > mostUs)) {
          try (ReadAhead.Item oldest = queue.remove()) {
            encode(oldest);
          }
        }
      }
    }
    drain();
  }

  private void enqueue(ReadAhead.Item item) {
    queue.add(item);
    if (!item.frames().isEmpty()) {
      FrameGroup group = maker.make(item.frames());
      groups.add(group);
      controller.add(group);
      weigh(item, group, 1);
    }
    if (item.last()) {
      controller.end();
    }
  }

  private void weigh(ReadAhead.Item item, FrameGroup group, int sign) {
    queuedPixels += sign * item.frames().get(0).frame().size().pixels() * group.frames();
    queuedUs += sign * group.durationUs();
  }

  private void encode(ReadAhead.Item item) {
    item.packets().forEach(writer::write);
    if (item.frames().isEmpty()) {
      return;
    }
    FrameGroup group = groups.remove();
    weigh(item, group, -1);
    for (Picked picked : item.frames()) {
      if (picked.kind() == FrameGroup.Kind.OPENING && encoder.hasPending()) {
        drain();
        H264Encoder resized = open(picked.candidate());
        encoder.close();
        encoder = resized;
      }
      inEncoder.put(picked.frame().timeUs(), picked);

      double offset = controller.intraQpOffset(group);
      encoder.setQp(controller.nextQp());
      emit(encoder.encode(picked.frame(), picked.durationUs(), picked.isKey(), offset));
    }
  }

  private void drain() {
    while (encoder.hasPending()) {
      encoder.setQp(controller.nextQp());
      emit(encoder.drain());
    }
  }

  private void emit(@Nullable EncodedFrame frame) {
    if (frame != null) {
      Picked picked = Objects.requireNonNull(inEncoder.remove(frame.timeUs()));
      EncodedFrame whole = frame.with(picked.captions());
      writer.write(whole);
      controller.charge(writer.takeUnplannedBits());
      LookAheadController.FrameTarget aim = controller.learn(8.0 * frame.sizeBytes());
      tally.count(picked, whole, aim.bits(), aim.qp());
    }
  }

  @Override
  public void close() {
    queue.forEach(ReadAhead.Item::close);
    encoder.close();
  }
}
