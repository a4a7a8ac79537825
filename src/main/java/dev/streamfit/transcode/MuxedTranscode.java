package dev.streamfit.transcode;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Pipeline;
import dev.streamfit.transcode.pipeline.Result;
import dev.streamfit.transcode.pipeline.VideoTotals;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.ProbedSource;
import dev.streamfit.transcode.probe.SourceFaults;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.AdjustableRate;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Plans a probed source and runs the plan into a container, as often as a size target needs. */
final class MuxedTranscode {
  /** A starved encode that is further over its rate than this has failed. */
  private static final double MAX_OVERSHOOT = 0.1;

  /** The rate that such a failure names leaves this much room above what was reached. */
  private static final double NAMED_RATE_FACTOR = 1.05;

  /** By the last try the steps are so large that only an impossible size is still missed. */
  private static final int MAX_TRIES = 5;

  private final ProbedSource source;
  private final Output output;
  private final Listener listener;
  private Settings settings;
  private @Nullable Result latest;

  MuxedTranscode(ProbedSource source, Output output, Settings settings, Listener listener) {
    this.source = source;
    this.output = output;
    this.settings = settings;
    this.listener = listener;
  }

  Result run() {
    if (settings.streamed() || !(settings.target() instanceof Target.FileSize target)) {
      return runOnce(Planner.SIZE_AIM);
    }
    SizeLimit limit =
        new SizeLimit(target.size().bytes(), Planner.SIZE_AIM, MAX_TRIES, Double.POSITIVE_INFINITY);
    long bytes =
        limit.fit(
            factor -> {
              latest = runOnce(Planner.SIZE_AIM * factor);
              return latest.totalBytes();
            });
    if (bytes > limit.maxBytes()) {
      throw unreachable("the smallest size that would work is " + (bytes / 1000 + 1) + "kB");
    }
    return Objects.requireNonNull(latest);
  }

  private Result runOnce(double sizeAim) {
    Plan plan = Planner.plan(source.probe(), settings, sizeAim);
    listener.onStart(plan.analysis());
    WindowReader reader = source.rewind();
    if (!plan.analysis().fits()) {
      return encode(plan, reader);
    }
    if (settings.streamed() || decodesCleanly(reader)) {
      return copy(plan, reader.source());
    }
    settings = settings.withCopyAllowed(false);
    return runOnce(sizeAim);
  }

  /** A copy would pass on damage without a word, and a change of size that players stumble over. */
  private boolean decodesCleanly(WindowReader reader) {
    reader.sendOtherTracksTo(Packet::close);
    while (reader.isClean()) {
      try (Frame frame = reader.next()) {
        if (frame == null) {
          return !reader.demuxer().damage().isFound();
        }
        listener.onProgress(frame.timeUs() - reader.firstFrameUs());
        listener.throwIfCancelled();
      }
    }
    return false;
  }

  private Result encode(Plan plan, WindowReader reader) {
    try (MuxerSink sink = new MuxerSink(plan, reader.demuxer(), output)) {
      AdjustableRate liveRate =
          settings.target() instanceof AdjustableRate adjustable ? adjustable : null;
      VideoTotals totals = Pipeline.run(plan, reader, sink, listener, liveRate);
      Result result = finish(plan, reader.demuxer(), sink, totals);
      boolean heldToRate =
          !settings.streamed()
              && !settings.rateVaries()
              && !settings.countsEveryByte()
              && settings.fixedSize() == null
              && result.durationUs() >= Times.US_PER_SECOND;
      if (heldToRate && totals.wasStarved() && result.rateError() > MAX_OVERSHOOT) {
        throw unreachable(
            "the lowest rate that would work is about "
                + (long) Math.ceil(NAMED_RATE_FACTOR * result.videoRate().kbps())
                + "k");
      }
      return result;
    }
  }

  private Result copy(Plan plan, Source input) {
    VideoTotals totals = new VideoTotals(plan, listener);
    try (Demuxer demuxer = new Demuxer(input, false);
        MuxerSink sink = new MuxerSink(plan, demuxer, output)) {
      sink.startCopy();
      for (Packet packet = demuxer.read(); packet != null; packet = demuxer.read()) {
        boolean video = packet.trackIndex() == demuxer.video().index();
        long endUs = packet.timeUs() + packet.durationUs();
        int bytes = packet.sizeBytes();
        sink.writeOtherTrack(packet);
        if (video) {
          totals.count(endUs, bytes);
        }
      }
      return finish(plan, demuxer, sink, totals);
    }
  }

  private Result finish(Plan plan, Demuxer demuxer, MuxerSink sink, VideoTotals totals) {
    long totalBytes = sink.finish();
    List<String> warnings = new ArrayList<>(plan.analysis().leftOut());
    warnings.addAll(SourceFaults.of(demuxer, plan.extent(), source.probe().packets()));
    warnings.addAll(sink.faults());
    return totals.toResult(totalBytes, demuxer.isTruncated(), warnings);
  }

  private StreamfitException unreachable(String advice) {
    return new StreamfitException(
        StreamfitException.Kind.UNREACHABLE_TARGET,
        source.probe().name() + ": cannot reach that target; " + advice);
  }
}
