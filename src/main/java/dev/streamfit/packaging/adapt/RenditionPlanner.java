package dev.streamfit.packaging.adapt;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.AudioRendition;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.ProbedSource;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Lets the quality model choose a rendition's size and frame rate, from samples of its source. */
public final class RenditionPlanner {
  private static final double TS_KILOBITS_PER_SEGMENT =
      TsOverhead.BYTES_PER_SEGMENT * KILOBITS_PER_BYTE;

  /** A window that holds one frame at any frame rate. */
  private static final long ONE_FRAME_US = 1000;

  /** The parameter sets do not depend on the rate. */
  private static final Target ANY_RATE = new Target.VideoRate(BitRate.ofKbps(1000));

  private final Settings base;

  /** A planner with the profile of these settings. */
  public RenditionPlanner(Settings base) {
    this.base = base;
  }

  /** Plans from a sample of an origin's segments. */
  public RenditionPlan plan(
      List<OriginSegment> samples, int kbps, int reservedKbps, JobControl control) {
    OriginSegment first = samples.get(0);
    EngineInput input =
        OriginSegment.joined(
            samples.stream()
                .filter(segment -> Arrays.equals(segment.videoInit(), first.videoInit()))
                .toList());
    SourceInfo info = SourceInfo.read(input.source());
    double ownKbps = kbps - reservedKbps;
    int audioKbps = first.audioKbps(ownKbps);
    Rendition full =
        rendition(
            Rendition.Treatment.ENCODE,
            info,
            info.size().scaled(1),
            1,
            0,
            reservedKbps,
            first.name());
    long budgetBytes = Math.round(ownKbps * first.seconds() / KILOBITS_PER_BYTE);
    double videoKbps =
        audioKbps > 0
            ? ownKbps
                - TsOverhead.LOW_RATE_AUDIO_FACTOR * audioKbps
                - TS_KILOBITS_PER_SEGMENT / first.seconds()
            : first.packer(full, 0).roomBytes(budgetBytes, first.frames().size())
                * KILOBITS_PER_BYTE
                / first.seconds();
    Target target = EngineInput.target(!first.isFragmented(), 1000 * videoKbps);
    Choice choice = choose(input, base.withTarget(target), kbps);
    Rendition.Treatment treatment =
        samples.stream().allMatch(OriginSegment::isIndependent)
            ? Rendition.Treatment.ENCODE
            : Rendition.Treatment.CHAIN;
    Rendition rendition =
        rendition(
            treatment,
            info,
            choice.size(),
            choice.divisor(),
            audioKbps,
            reservedKbps,
            first.name());
    double meanKbps =
        samples.stream()
            .mapToDouble(segment -> Math.min(ownKbps, segment.sourceKbps()))
            .average()
            .orElseThrow();
    return new RenditionPlan(
        kbps,
        rendition,
        config(input, info, rendition, control),
        choice,
        new Bandwidth(Math.round(1000 * ownKbps), Math.round(1000 * meanKbps)));
  }

  /** The rendition for an origin whose sampled segments fit already. */
  public static Rendition trim(OriginSegment sample) {
    SourceInfo info = SourceInfo.read(sample.engineInput().source());
    return rendition(Rendition.Treatment.TRIM, info, info.size().scaled(1), 1, 0, 0, sample.name());
  }

  /**
   * Plans for a plain file: in MPEG-TS with its audio, or in MP4 beside audio of {@code
   * reservedKbps}.
   */
  public RenditionPlan plan(
      Source source,
      SegmentedFile file,
      boolean transportStream,
      int kbps,
      int reservedKbps,
      JobControl control) {
    SourceInfo info = file.info();
    int audioKbps = transportStream ? file.audioKbps(kbps) : 0;
    double otherKbps =
        transportStream
            ? TsOverhead.AUDIO_FACTOR * file.audio(audioKbps).map(AudioRendition::kbps).orElse(0.0)
                + TS_KILOBITS_PER_SEGMENT / file.seconds(0)
            : reservedKbps;
    EngineInput input =
        new EngineInput(source, info.startUs(), info.startUs() + info.durationUs(), false, 0);
    Choice choice =
        choose(
            input,
            base.withTarget(EngineInput.target(transportStream, 1000 * (kbps - otherKbps))),
            kbps);
    Rendition rendition =
        rendition(
            Rendition.Treatment.ENCODE,
            info,
            choice.size(),
            choice.divisor(),
            audioKbps,
            reservedKbps,
            source.name());
    Bandwidth bandwidth =
        file.bandwidth(
            transportStream, file.audioKbps(Double.POSITIVE_INFINITY), kbps - reservedKbps);
    return new RenditionPlan(
        kbps, rendition, config(input, info, rendition, control), choice, bandwidth);
  }

  private static Choice choose(EngineInput input, Settings settings, int kbps) {
    Settings own = input.settings(settings);
    return EngineInput.plan(Transcoder.probe(input.source(), own), own, kbps).analysis().chosen();
  }

  private static Rendition rendition(
      Rendition.Treatment treatment,
      SourceInfo info,
      Size size,
      int divisor,
      int audioKbps,
      int reservedKbps,
      String name) {
    Ratio fps = info.frameRate();
    PictureLimits.PROXY.check(name, info.size(), fps.value());
    return new Rendition(
        treatment,
        size,
        divisor,
        new Ratio(fps.numerator(), fps.denominator() * divisor),
        info.video().pixelAspectAt(size),
        audioKbps,
        reservedKbps);
  }

  /**
   * The parameter sets that the rendition's segments will have, from encoding its first picture.
   */
  private CodecConfig config(
      EngineInput input, SourceInfo info, Rendition rendition, JobControl control) {
    long startUs = info.video().startUs();
    EngineInput picture = new EngineInput(input.source(), startUs, startUs + ONE_FRAME_US, true, 0);
    Settings settings =
        picture
            .settings(base)
            .withFixed(rendition.size(), rendition.divisor())
            .withTarget(ANY_RATE)
            .withHurry(control.hurried());
    List<CodedFrame> frames = new ArrayList<>();
    try (ProbedSource source = ProbedSource.open(input.source(), settings)) {
      SegmentTranscoder.run(Planner.plan(source.probe(), settings), source, frames::add, control);
    }
    return rendition.codec().configOf(frames.get(0));
  }
}
