package dev.streamfit.packaging.adapt;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.FrameSink;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.SourceSegment;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.SizeLimit;
import dev.streamfit.transcode.pipeline.KeptFrames;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.pipeline.Pipeline;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.ProbedSource;
import dev.streamfit.transcode.settings.Settings;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Replaces a segment's video, so that the whole segment comes to a rate. */
public record SegmentTranscoder(Settings base) {
  /** A segment may be up to 3% over its budget. */
  private static final double CEILING_FACTOR = 1.029;

  /** The share of the room under the ceiling that a try may aim for. The rest is for its error. */
  private static final double AIM_SHARE = 0.98;

  /** A late segment would be worse than a large one. */
  private static final int MAX_TRIES = 3;

  /** A try that is hardly smaller than the one before was at the coarsest quantiser. */
  private static final double MAX_RETRY_RATIO = 0.995;

  /** A segment of a frame or two cannot keep to any rate, and is still owed its key frame. */
  private static final double MIN_VIDEO_BYTES = 1500;

  /** Keeps the rate finite for a window whose only frame is at its very end. */
  private static final double MIN_SECONDS = 0.01;

  /** Keeps a frame whose time was rounded on its own side of a window's edge. */
  private static final long ROUNDING_US = 100;

  /** Upscaling is allowed up to 1080p, for an advertisement that is smaller than its programme. */
  private static final long MAX_ENLARGED_PIXELS = 1920 * 1080;

  /**
   * A finished segment.
   *
   * @param rateError how far it is over the rate that was asked for, as a share of that
   */
  public record Transcoded(ByteBuffer body, Choice choice, double rateError) {}

  /**
   * Makes a segment.
   *
   * @param rendition null for a lone segment, whose size and frame rate are chosen now
   */
  public Transcoded transcode(
      SourceSegment segment, @Nullable Rendition rendition, int kbps, JobControl control) {
    double wantedKbps = kbps - (rendition == null ? 0 : rendition.reservedKbps());
    // More bytes than the source has would add nothing to it.
    long budgetBytes =
        Math.min(
            segment.sourceBytes(), Math.round(wantedKbps * segment.seconds() / KILOBITS_PER_BYTE));
    Packer packer =
        segment.packer(
            rendition, rendition == null ? segment.audioKbps(kbps) : rendition.audioKbps());
    long[] timesUs = segment.frameTimesUs();
    int frames = Math.max(1, timesUs.length / (rendition == null ? 1 : rendition.divisor()));
    long ceilingBytes = packer.roomBytes(Math.round(budgetBytes * CEILING_FACTOR), frames);
    // Where the size grows in steps, the aim is a little under the step nearest to the budget.
    long stepBytes = packer.stepBytes();
    double aimBytes =
        Math.min(
            AIM_SHARE * ceilingBytes,
            packer.roomBytes(budgetBytes + stepBytes / 2, frames) - stepBytes / 4.0);

    EngineInput whole = segment.engineInput();
    EngineInput input = rendition == null ? whole : wholeFramePeriods(timesUs, whole, rendition);
    Settings settings =
        segment
            .settings(
                input,
                rendition == null ? base : base.withFixed(rendition.size(), rendition.divisor()))
            .withCaptionsUntil(whole.window().endUs())
            .withHurry(control.hurried());
    double seconds = shownSeconds(segment, timesUs[0], input);
    double minBytes = rendition == null ? 0 : MIN_VIDEO_BYTES;
    List<Choice> tried = new ArrayList<>();
    try (ProbedSource source = ProbedSource.open(input.source(), settings);
        KeptFrames kept = new KeptFrames()) {
      new SizeLimit(ceilingBytes, AIM_SHARE, control.hurried() ? 1 : MAX_TRIES, MAX_RETRY_RATIO)
          .fit(
              factor -> {
                Settings aimed =
                    settings.withTarget(
                        EngineInput.target(
                            stepBytes > 0, 8 * (Math.max(minBytes, aimBytes * factor) / seconds)));
                Plan plan =
                    EngineInput.plan(
                        source.probe(),
                        tried.isEmpty()
                            ? aimed
                            : aimed.withFixed(tried.get(0).size(), tried.get(0).divisor()),
                        kbps);
                tried.add(plan.analysis().chosen());

                packer.clear();
                run(
                    plan,
                    source,
                    kept,
                    frame -> packer.write(frame.shifted(input.shiftUs())),
                    control);
                return packer.videoBytes();
              });
    }
    packer.endAt(segment.videoEndUs());
    byte[] body = packer.pack();
    return new Transcoded(
        ByteBuffer.wrap(body),
        tried.get(tried.size() - 1),
        body.length * KILOBITS_PER_BYTE / segment.seconds() / wantedKbps - 1);
  }

  /** Runs a plan, if it is within the proxy's limits. */
  private static void run(
      Plan plan, ProbedSource source, KeptFrames kept, FrameSink sink, JobControl control) {
    String name = source.probe().name();
    Size sourceSize = plan.source().size();
    PictureLimits.PROXY.check(name, sourceSize, plan.extent().fps());
    if (plan.chosen().size().pixels() > Math.max(MAX_ENLARGED_PIXELS, sourceSize.pixels())) {
      throw Failures.unsupported(name, "is much smaller than its rendition");
    }
    Listener listener =
        new Listener() {
          @Override
          public boolean isCancelled() {
            return control.cancelled().getAsBoolean();
          }
        };
    Pipeline.run(plan, source, kept, sink, listener);
  }

  /**
   * Leaves out the last frames if they are too few to fill a frame of the rendition. The next
   * segment's first frame would otherwise come sooner than its frame rate allows.
   */
  private static EngineInput wholeFramePeriods(
      long[] timesUs, EngineInput all, Rendition rendition) {
    int kept = timesUs.length - timesUs.length % rendition.divisor();
    if (kept == 0 || kept == timesUs.length) {
      return all;
    }
    double periods =
        Times.seconds(timesUs[timesUs.length - 1] - timesUs[0]) * rendition.frameRate().value();
    boolean steady = Math.abs(periods * rendition.divisor() - (timesUs.length - 1)) < 0.5;
    long endUs = timesUs[kept] - all.shiftUs() - ROUNDING_US;
    return steady
        ? new EngineInput(all.source(), all.startUs() - ROUNDING_US, endUs, true, all.shiftUs())
        : all;
  }

  /** The time over which the engine spreads its rate, from the first frame on. */
  private static double shownSeconds(SourceSegment segment, long firstUs, EngineInput input) {
    if (!input.windowed()) {
      return input.seconds();
    }
    long lateUs = firstUs - input.shiftUs() - input.startUs();
    return Math.max(
        MIN_SECONDS, Math.min(input.seconds(), segment.seconds()) - Times.seconds(lateUs));
  }
}
