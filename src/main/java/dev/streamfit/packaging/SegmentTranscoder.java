package dev.streamfit.packaging;

import dev.streamfit.codec.Unit;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.packaging.text.SegmentCaptions;
import dev.streamfit.packaging.ts.ContinuityCounters;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.Output;
import dev.streamfit.transcode.Result;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.pipeline.Listener;
import dev.streamfit.transcode.plan.Analysis;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Replaces a segment's video, so that the whole segment comes to a rate. */
public final class SegmentTranscoder {
  /** How far over its budget a segment may be. */
  private static final double CEILING = 1.029;

  /** The share of the room under the ceiling that the first try may aim for. */
  private static final double MARGIN = 0.98;

  private static final int MOST_TRIES = 3;

  /** A segment of a frame or two cannot keep to any rate, and is still owed its key frame. */
  private static final double LEAST_VIDEO_BYTES = 1500;

  private static final long SNAP_US = 100;

  /** Larger than its source is right only for a small advertisement within a large programme. */
  private static final long MOST_ENLARGED_PIXELS = 1920 * 1080;

  private final Settings base;

  /**
   * A finished segment.
   *
   * @param rateError how far it is over the rate that was asked for, as a share of that
   */
  public record Transcoded(ByteBuffer body, Choice choice, double rateError) {}

  record Coded(List<Unit> frames, Analysis analysis) {}

  /** A recutter with the profile of these settings. */
  public SegmentTranscoder(Settings base) {
    this.base = base.withCopyAllowed(false);
  }

  /**
   * Makes a segment.
   *
   * @param rendition null for a segment that stands alone, whose size and frame rate are chosen now
   */
  public Transcoded transcode(
      SourceSegment cut, @Nullable Rendition rendition, int kbps, JobControl effort) {
    double wantedKbps = kbps - (rendition == null ? 0 : rendition.reservedKbps());
    // More bytes than the source has would add nothing to it.
    long budgetBytes = Math.min(cut.sourceBytes(), Math.round(wantedKbps * cut.seconds() / 0.008));
    Packer packer =
        cut.packer(rendition, rendition == null ? cut.audioKbps(kbps) : rendition.audioKbps());
    SegmentCaptions captions = new SegmentCaptions(cut.frames());
    int divisor = rendition == null ? 1 : rendition.divisor();
    int frames = Math.max(1, cut.frames().size() / divisor);
    long ceilingBytes = packer.roomBytes(Math.round(budgetBytes * CEILING), frames);
    // MPEG-TS grows in steps. The aim is a little under the step that is nearest to the budget.
    long stepBytes = packer.countsPackets() ? ContinuityCounters.CYCLE * TsReader.PACKET_BYTES : 0;
    double aimBytes =
        Math.min(
                MARGIN * ceilingBytes,
                packer.roomBytes(budgetBytes + stepBytes / 2, frames) - stepBytes / 4.0)
            - captions.costBytes(divisor);
    EngineInput footage = rendition == null ? cut.engineInput() : evenlyThinned(cut, rendition);
    Settings settings =
        rendition == null ? base : base.withFixed(rendition.size(), rendition.divisor());
    long previousBytes = Long.MAX_VALUE;
    for (int tries = 1; ; tries++) {
      double bytesPerSecond =
          Math.max(rendition == null ? 0.0 : LEAST_VIDEO_BYTES, aimBytes)
              / shownSeconds(cut, footage);
      Coded coded =
          reaching(
              cut.name(),
              kbps,
              settings.withTarget(target(packer.countsPackets(), 8 * bytesPerSecond)),
              each -> encode(footage, each, effort));
      List<Unit> video = captions.addTo(snapped(coded.frames(), cut.frames()));
      long costBytes = packer.costBytes(video);
      Choice choice = coded.analysis().chosen();
      // At the coarsest quantiser another try is no smaller. A late segment would be worse than a
      // large one.
      if (costBytes <= ceilingBytes
          || tries == MOST_TRIES
          || costBytes > 0.995 * previousBytes
          || effort.hurried()) {
        byte[] body = packer.pack(video);
        return new Transcoded(
            ByteBuffer.wrap(body), choice, body.length * 0.008 / cut.seconds() / wantedKbps - 1);
      }
      aimBytes *= Math.pow(MARGIN * Math.max(1, ceilingBytes) / costBytes, tries);
      settings = base.withFixed(choice.size(), choice.divisor());
      previousBytes = costBytes;
    }
  }

  /**
   * Leaves out the last frames if there are too few to stand for a whole one. The next segment's
   * first would otherwise come sooner than the rendition's frame rate allows.
   */
  private static EngineInput evenlyThinned(SourceSegment cut, Rendition rendition) {
    EngineInput all = cut.engineInput();
    long[] timesUs = Unit.sortedTimesUs(cut.frames());
    int whole = timesUs.length - timesUs.length % rendition.divisor();
    if (whole == 0 || whole == timesUs.length) {
      return all;
    }
    double keptFrames =
        Times.seconds(timesUs[timesUs.length - 1] - timesUs[0]) * rendition.frameRate().value();
    boolean steady = Math.abs(keptFrames * rendition.divisor() - (timesUs.length - 1)) < 0.5;
    long endUs = timesUs[whole] - all.shiftUs() - SNAP_US;
    return steady
        ? new EngineInput(all.source(), all.startUs() - SNAP_US, endUs, true, all.shiftUs())
        : all;
  }

  /** The time over which the engine spreads its rate. */
  private static double shownSeconds(SourceSegment cut, EngineInput footage) {
    if (!footage.windowed() || cut.frames().isEmpty()) {
      return footage.seconds();
    }
    long lateUs = Unit.sortedTimesUs(cut.frames())[0] - footage.shiftUs() - footage.startUs();
    return Math.max(0.01, Math.min(footage.seconds(), cut.seconds()) - Times.seconds(lateUs));
  }

  static Target target(boolean countsPackets, double bitsPerSecond) {
    BitRate rate = new BitRate(Math.max(1000, Math.round(bitsPerSecond)));
    return countsPackets ? new Target.TotalRate(rate) : new Target.VideoRate(rate);
  }

  /**
   * The engine's complaint names a rate for the video alone, which is not what the viewer asks in.
   */
  static <T> T reaching(String name, int kbps, Settings settings, Function<Settings, T> work) {
    try {
      return work.apply(settings);
    } catch (StreamfitException e) {
      throw e.kind() == Kind.UNREACHABLE_TARGET
          ? new StreamfitException(
              e.kind(),
              name + ": cannot be held to " + kbps + " kbit/s, even at the smallest size",
              e)
          : e;
    }
  }

  static Coded encode(EngineInput footage, Settings settings, JobControl effort) {
    String name = footage.source().name();
    Listener listener =
        new Listener() {
          @Override
          public void onStart(Analysis analysis) {
            SegmentLimits.check(name, analysis.size(), analysis.fps());
            if (analysis.chosen().size().pixels()
                > Math.max(MOST_ENLARGED_PIXELS, analysis.size().pixels())) {
              throw new StreamfitException(
                  Kind.UNSUPPORTED, name + ": is much smaller than its rendition");
            }
          }

          @Override
          public boolean isCancelled() {
            return effort.cancelled().getAsBoolean();
          }
        };
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Result result =
        Transcoder.transcode(
            footage.source(),
            Output.of(name, out, OutputFormat.TS),
            settings.withDelivery(footage.delivery()).withHurry(effort.hurried()),
            listener);
    TsReader stream = new TsReader(name, out.toByteArray(), footage.startUs());
    long frameUs = Times.micros(1 / result.analysis().chosen().fps());
    List<Unit> frames =
        stream.frames(stream.program().video().orElseThrow()).stream()
            .map(frame -> frame.shifted(footage.shiftUs()))
            .toList();
    return new Coded(
        frames.stream().map(frame -> frame.lasting(frameUs)).toList(), result.analysis());
  }

  /**
   * Undoes the rounding to MPEG-TS's clock, and ends the last frame where the source's last ends.
   */
  private static List<Unit> snapped(List<Unit> coded, List<Unit> source) {
    TreeSet<Long> timesUs =
        source.stream().map(frame -> frame.timeUs).collect(Collectors.toCollection(TreeSet::new));
    List<Unit> frames = new ArrayList<>();
    for (Unit frame : coded) {
      Long nearUs = timesUs.ceiling(frame.timeUs - SNAP_US);
      frames.add(
          nearUs != null && nearUs <= frame.timeUs + SNAP_US
              ? frame.at(nearUs, frame.decodeUs)
              : frame);
    }
    long endUs =
        source.stream()
            .mapToLong(frame -> frame.timeUs + frame.durationUs)
            .max()
            .orElse(Long.MIN_VALUE);
    long lastUs = Unit.sortedTimesUs(frames)[frames.size() - 1];
    if (endUs > lastUs) {
      frames.set(frames.size() - 1, frames.get(frames.size() - 1).lasting(endUs - lastUs));
    }
    return frames;
  }
}
