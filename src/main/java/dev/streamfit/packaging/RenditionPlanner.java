package dev.streamfit.packaging;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.Arrays;
import java.util.List;

/** Lets the quality model choose a rendition's size and frame rate, from samples of its source. */
public final class RenditionPlanner {
  private static final double TS_KILOBITS_PER_SEGMENT = TsOverhead.BYTES_PER_SEGMENT * 0.008;

  private final Settings base;

  /** A planner with the profile of these settings. */
  public RenditionPlanner(Settings base) {
    this.base = base.withCopyAllowed(false);
  }

  /** Plans for an origin's segments, of which these are some. */
  public RenditionPlan plan(
      List<OriginSegment> samples, int kbps, int reservedKbps, JobControl effort) {
    OriginSegment first = samples.get(0);
    EngineInput footage =
        OriginSegment.joined(
            samples.stream()
                .filter(cut -> Arrays.equals(cut.videoInit(), first.videoInit()))
                .toList());
    SourceInfo outline = new SourceInfo(footage.source());
    double ownKbps = kbps - reservedKbps;
    int audioKbps = first.audioKbps(ownKbps);
    Rendition full =
        rendition(
            Rendition.Treatment.ENCODE,
            outline,
            outline.size().scaled(1),
            1,
            0,
            reservedKbps,
            first.name());
    long budgetBytes = Math.round(ownKbps * first.seconds() / 0.008);
    double videoKbps =
        audioKbps > 0
            ? ownKbps
                - TsOverhead.THIN_SOUND_FACTOR * audioKbps
                - TS_KILOBITS_PER_SEGMENT / first.seconds()
            : first.packer(full, 0).roomBytes(budgetBytes, first.frames().size())
                * 0.008
                / first.seconds();
    Target target = SegmentTranscoder.target(!first.isFragmented(), 1000 * videoKbps);
    Choice choice = choose(footage, base.withTarget(target), kbps);
    Rendition.Treatment treatment =
        samples.stream().allMatch(OriginSegment::isIndependent)
            ? Rendition.Treatment.ENCODE
            : Rendition.Treatment.CHAIN;
    Rendition rendition =
        rendition(
            treatment,
            outline,
            choice.size(),
            choice.divisor(),
            audioKbps,
            reservedKbps,
            first.name());
    double meanKbps =
        samples.stream()
            .mapToDouble(cut -> Math.min(ownKbps, cut.sourceKbps()))
            .average()
            .orElseThrow();
    return new RenditionPlan(
        kbps,
        rendition,
        config(footage, outline, rendition, effort),
        choice,
        new Bandwidth(Math.round(1000 * ownKbps), Math.round(1000 * meanKbps)));
  }

  /** The rendition for an origin whose sampled segments fit already. */
  public static Rendition trim(OriginSegment sample) {
    SourceInfo outline = new SourceInfo(sample.engineInput().source());
    return rendition(
        Rendition.Treatment.TRIM, outline, outline.size().scaled(1), 1, 0, 0, sample.name());
  }

  /**
   * Plans for a plain file: in MPEG-TS with its sound, or in MP4 beside sound of {@code
   * reservedKbps}.
   */
  public RenditionPlan plan(
      Source source,
      SegmentedFile film,
      boolean transportStream,
      int kbps,
      int reservedKbps,
      JobControl effort) {
    SourceInfo outline = film.info();
    int audioKbps = transportStream ? film.audioKbps(kbps) : 0;
    double otherKbps =
        transportStream
            ? TsOverhead.SOUND_FACTOR * film.audio(audioKbps).map(AudioRendition::kbps).orElse(0.0)
                + TS_KILOBITS_PER_SEGMENT / film.seconds(0)
            : reservedKbps;
    EngineInput footage =
        new EngineInput(
            source, outline.startUs(), outline.startUs() + outline.durationUs(), false, 0);
    Choice choice =
        choose(
            footage,
            base.withTarget(SegmentTranscoder.target(transportStream, 1000 * (kbps - otherKbps))),
            kbps);
    Rendition rendition =
        rendition(
            Rendition.Treatment.ENCODE,
            outline,
            choice.size(),
            choice.divisor(),
            audioKbps,
            reservedKbps,
            source.name());
    Bandwidth bandwidth =
        film.bandwidth(
            transportStream, film.audioKbps(Double.POSITIVE_INFINITY), kbps - reservedKbps);
    return new RenditionPlan(
        kbps, rendition, config(footage, outline, rendition, effort), choice, bandwidth);
  }

  private static Choice choose(EngineInput footage, Settings settings, int kbps) {
    return SegmentTranscoder.reaching(
            footage.source().name(),
            kbps,
            settings.withDelivery(footage.delivery()),
            each -> Transcoder.analyze(footage.source(), each, OutputFormat.TS))
        .chosen();
  }

  private static Rendition rendition(
      Rendition.Treatment treatment,
      SourceInfo outline,
      Size size,
      int divisor,
      int audioKbps,
      int reservedKbps,
      String name) {
    Ratio fps = outline.frameRate();
    SegmentLimits.check(name, outline.size(), fps.value());
    return new Rendition(
        treatment,
        size,
        divisor,
        new Ratio(fps.numerator(), fps.denominator() * divisor),
        outline.pixelAspectAt(size),
        audioKbps,
        reservedKbps);
  }

  /**
   * The parameter sets that the rendition's segments will have, from encoding its first picture.
   */
  private AvcConfig config(
      EngineInput footage, SourceInfo outline, Rendition rendition, JobControl effort) {
    long startUs = outline.videoStartUs();
    EngineInput picture = new EngineInput(footage.source(), startUs, startUs + 1000, true, 0);
    Settings settings =
        base.withFixed(rendition.size(), rendition.divisor())
            .withTarget(SegmentTranscoder.target(false, 1e6));
    return AvcConfig.of(
        NalUnits.fromAnnexB(
            SegmentTranscoder.encode(picture, settings, effort).frames().get(0).data));
  }
}
