package dev.streamfit.packaging.adapt;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.Rendition.Treatment;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.ProbedSource;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Lets the quality model choose a rendition's size and frame rate, from samples of its source. */
public record RenditionPlanner(Settings base) {
  private static final double TS_KILOBITS_PER_SEGMENT =
      TsOverhead.BYTES_PER_SEGMENT * KILOBITS_PER_BYTE;

  /** A window that holds one frame at any frame rate. */
  private static final long ONE_FRAME_US = 1000;

  /** The parameter sets do not depend on the rate. */
  private static final Target ANY_RATE = new Target.VideoRate(BitRate.ofKbps(1000));

  /** Measures a sample of an origin's segments, once for all rates. */
  public Probe probe(List<OriginSegment> samples) {
    EngineInput input = OriginSegment.joined(samples);
    return probe(input, SourceInfo.read(input.source()));
  }

  /** Measures a file, once for all rates. */
  public Probe probe(Source source, SegmentedFile file) {
    return probe(whole(source, file.info()), file.info());
  }

  private Probe probe(EngineInput input, SourceInfo info) {
    checked(input.source(), info);
    return Transcoder.probe(input.source(), input.settings(base));
  }

  private static EngineInput whole(Source source, SourceInfo info) {
    return new EngineInput(source, info.startUs(), info.startUs() + info.durationUs(), false, 0);
  }

  /** Plans an origin's segments, from the sample that was probed. */
  public RenditionPlan plan(
      Probe probe, List<OriginSegment> samples, int kbps, int reservedKbps, JobControl control) {
    OriginSegment first = samples.get(0);
    EngineInput input = OriginSegment.joined(samples);
    VideoInfo video = probe.video();
    double ownKbps = kbps - reservedKbps;
    int audioKbps = first.audioKbps(ownKbps);
    double videoKbps =
        audioKbps == 0
            ? first.videoKbpsWithin(Math.round(ownKbps * first.seconds() / KILOBITS_PER_BYTE))
            : ownKbps
                - TsOverhead.LOW_RATE_AUDIO_FACTOR * audioKbps
                - TS_KILOBITS_PER_SEGMENT / first.seconds();
    Choice choice = choose(probe, input, !first.isFragmented(), videoKbps, kbps);
    boolean independent = samples.stream().allMatch(OriginSegment::isIndependent);
    Rendition rendition =
        Rendition.of(
                independent ? Treatment.ENCODE : Treatment.ENCODE_DEPENDENT,
                video,
                choice.size(),
                choice.divisor())
            .withAudio(audioKbps, reservedKbps);
    double meanKbps =
        samples.stream()
            .collect(Collectors.averagingDouble(each -> Math.min(ownKbps, each.sourceKbps())));
    Bandwidth bandwidth = new Bandwidth(Math.round(1000 * ownKbps), Math.round(1000 * meanKbps));
    return new RenditionPlan(
        kbps, rendition, config(input, video, choice, control), choice, bandwidth);
  }

  /** Plans a file's segments: MPEG-TS with audio, or MP4 beside audio of {@code reservedKbps}. */
  public RenditionPlan plan(
      Probe probe,
      Source source,
      SegmentedFile file,
      boolean transportStream,
      int kbps,
      int reservedKbps,
      JobControl control) {
    VideoInfo video = probe.video();
    int audioKbps = transportStream ? file.audioKbps(kbps) : 0;
    double otherKbps =
        transportStream
            ? TsOverhead.AUDIO_FACTOR * file.sentAudioKbps(audioKbps)
                + TS_KILOBITS_PER_SEGMENT / file.seconds(0)
            : reservedKbps;
    EngineInput input = whole(source, file.info());
    Choice choice = choose(probe, input, transportStream, kbps - otherKbps, kbps);
    Rendition rendition =
        Rendition.of(Treatment.ENCODE, video, choice.size(), choice.divisor())
            .withAudio(audioKbps, reservedKbps);
    Bandwidth bandwidth =
        file.bandwidth(
            transportStream, file.audioKbps(Double.POSITIVE_INFINITY), kbps - reservedKbps);
    return new RenditionPlan(
        kbps, rendition, config(input, video, choice, control), choice, bandwidth);
  }

  /** The rendition for an origin whose sampled segments fit already. */
  public static Rendition copyIfFits(OriginSegment sample) {
    Source source = sample.engineInput().source();
    VideoInfo video = checked(source, SourceInfo.read(source));
    return Rendition.of(Treatment.COPY_IF_FITS, video, video.size().scaled(1), 1);
  }

  private static VideoInfo checked(Source source, SourceInfo info) {
    PictureLimits.PROXY.check(source.name(), info.size(), info.frameRate().value());
    return info.video();
  }

  private Choice choose(
      Probe probe, EngineInput input, boolean countsPackets, double videoKbps, int kbps) {
    Settings own =
        input.settings(base).withTarget(EngineInput.target(countsPackets, 1000 * videoKbps));
    return EngineInput.plan(probe, own, kbps).analysis().chosen();
  }

  /** The parameter sets that the segments will have, from encoding the first picture. */
  private CodecConfig config(
      EngineInput input, VideoInfo video, Choice choice, JobControl control) {
    Settings settings =
        input
            .settings(base)
            .withWindow(new TimeWindow(video.startUs(), video.startUs() + ONE_FRAME_US))
            .withFixed(choice.size(), choice.divisor())
            .withTarget(ANY_RATE)
            .withHurry(control.hurried());
    List<CodedFrame> frames = new ArrayList<>();
    try (ProbedSource source = ProbedSource.open(input.source(), settings)) {
      SegmentTranscoder.run(Planner.plan(source.probe(), settings), source, frames::add, control);
    }
    return settings.codec().implementation().configOf(frames.get(0));
  }
}
