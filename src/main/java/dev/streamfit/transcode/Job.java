package dev.streamfit.transcode;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.Times;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.pipeline.BaselineEncoding;
import dev.streamfit.transcode.pipeline.Cancellation;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.LookAheadEncoding;
import dev.streamfit.transcode.pipeline.LowLatencyEncoding;
import dev.streamfit.transcode.pipeline.Tally;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.SourceFaults;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One run from a source to an output. */
record Job(Source source, Settings settings, Listener listener, Consumer<TermCounts> onCounts) {
  /** A starved encode that is further over its rate than this has failed. */
  private static final double MOST_OVERSHOOT = 0.1;

  Result run(Output output, double sizeAim) {
    if (settings.rateModel == RateModel.X264
        && (settings.rateVaries() || settings.switchResolution)) {
      throw new StreamfitException(
          Kind.USAGE,
          "x264's own rate control follows neither a changing rate nor a changing size");
    }
    try (WindowReader feed = new WindowReader(source, settings)) {
      if (!settings.salvage && !settings.delivery.isWindow() && !settings.delivery.videoOnly()) {
        SourceFaults.refuseTruncated(feed.reader().demuxer());
      }
      Planner planner = new Planner(source, feed, settings);
      Plan plan = planner.plan(planner.content(), output.format(), output.file() != null, sizeAim);
      listener.onStart(plan.analysis());
      if (plan.analysis().fits() && output.file() != null && !decodesCleanly(plan, feed)) {
        return new Job(source, settings.withCopyAllowed(false), listener, onCounts)
            .run(output, sizeAim);
      }
      Tally tally = new Tally(plan, listener);
      Result result =
          plan.analysis().fits() ? copy(plan, output, tally) : encode(plan, feed, output, tally);
      boolean judged =
          output.file() != null
              && !settings.rateVaries()
              && !settings.countsEveryByte()
              && result.durationUs() >= Times.US_PER_SECOND;
      if (judged
          && tally.wasStarved()
          && result.rateError() > MOST_OVERSHOOT
          && settings.fixedSize == null) {
        long lowestKbps = (long) Math.ceil(1.05 * result.videoRate().kbps());
        throw new StreamfitException(
            Kind.UNREACHABLE_TARGET,
            source.name()
                + ": cannot reach that target; the lowest rate that would work is about "
                + lowestKbps
                + "k");
      }
      return result;
    }
  }

  /** A copy would pass on damage without a word, and a change of size that players stumble over. */
  private boolean decodesCleanly(Plan plan, WindowReader feed) {
    FrameReader reader = feed.reader();
    feed.sendOtherTracksTo(Packet::close);
    while (reader.isUniform() && !reader.demuxer().damage().isFound()) {
      try (Frame frame = feed.next()) {
        if (frame == null) {
          return !reader.demuxer().damage().isFound();
        }
        listener.onProgress(frame.timeUs() - plan.extent().startUs());
        Cancellation.check(listener);
      }
    }
    return false;
  }

  private Result encode(Plan plan, WindowReader feed, Output output, Tally tally) {
    FrameReader reader = feed.reader();
    try (MuxerSink writer = new MuxerSink(plan, reader.demuxer(), output)) {
      if (settings.rateModel == RateModel.X264) {
        new BaselineEncoding(plan, writer, tally).run(feed);
      } else if (settings.lowLatency) {
        try (LowLatencyEncoding encoding = new LowLatencyEncoding(plan, writer, tally)) {
          encoding.run(feed, onCounts);
        }
      } else {
        try (LookAheadEncoding encoding = new LookAheadEncoding(plan, writer, tally, listener)) {
          encoding.run(feed);
        }
      }
      return finish(plan, reader.demuxer(), writer, tally);
    }
  }

  private Result copy(Plan plan, Output output, Tally tally) {
    try (Demuxer demuxer = new Demuxer(source, false);
        MuxerSink writer = new MuxerSink(plan, demuxer, output)) {
      writer.start(null);
      for (Packet packet = demuxer.read(); packet != null; packet = demuxer.read()) {
        boolean video = packet.trackIndex() == demuxer.video().index();
        long endUs = packet.timeUs() + packet.durationUs();
        int bytes = packet.sizeBytes();
        writer.write(packet);
        if (video) {
          tally.count(endUs, bytes);
        }
      }
      return finish(plan, demuxer, writer, tally);
    }
  }

  private static Result finish(Plan plan, Demuxer demuxer, MuxerSink writer, Tally tally) {
    long totalBytes = writer.finish();
    List<String> warnings = new ArrayList<>(plan.analysis().leftOut());
    warnings.addAll(SourceFaults.of(demuxer, plan.extent()));
    warnings.addAll(writer.faults());
    return tally.result(totalBytes, demuxer.isTruncated(), warnings);
  }
}
