package dev.streamfit.packaging.adapt;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.io.Source;
import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.Rendition.Treatment;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SegmentTable;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.probe.Extent;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.Prober;
import dev.streamfit.transcode.probe.SampleTimes;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import java.util.stream.Collectors;

/** Lets the quality model choose a rendition's size and frame rate, from samples of its source. */
public record RenditionPlanner(Settings base) {
  private static final double TS_KILOBITS_PER_SEGMENT =
      TsOverhead.BYTES_PER_SEGMENT * KILOBITS_PER_BYTE;

  /** With fewer samples than this, their first frames alone would say too little. */
  private static final int MIN_KEY_FRAMES = 3;

  /** Measures a sample of an origin's segments, once for all rates. */
  public Probe probe(List<OriginSegment> samples) {
    OriginSegment.Joined joined = OriginSegment.joined(samples);
    EngineInput input = joined.input();
    VideoInfo video = checked(input.source(), SourceInfo.read(input.source()));
    Extent extent = Extent.declared(video.startUs(), input.endUs(), video);
    SampleTimes times =
        joined.keysUs().size() >= MIN_KEY_FRAMES
            ? SampleTimes.atKeyFrames(joined.keysUs())
            : SampleTimes.spread(
                joined.keysUs().stream().mapToLong(Long::longValue).toArray(),
                extent,
                video.size());
    return Prober.probeQuickly(input.source(), extent, times, EngineInput.forSegments(base));
  }

  /** Measures a file, once for all rates. */
  public Probe probe(Source source, SegmentedFile file) {
    return Prober.probeQuickly(
        source, file.extent(), file.sampleTimes(), EngineInput.forSegments(base));
  }

  /** Plans an origin's segments, from the sample that was probed. */
  public RenditionPlan plan(Probe probe, List<OriginSegment> samples, int kbps, int reservedKbps) {
    OriginSegment first = samples.get(0);
    VideoInfo video = probe.video();
    double ownKbps = kbps - reservedKbps;
    // Segments that fit keep their audio, so that they can still pass through.
    boolean fits = samples.stream().allMatch(each -> each.sourceKbps() <= ownKbps);
    int audioKbps = fits ? 0 : first.audioKbps(ownKbps);
    double besideKbps =
        first.isFragmented()
            ? audioKbps
            : TsOverhead.LOW_RATE_AUDIO_FACTOR * audioKbps
                + TS_KILOBITS_PER_SEGMENT / first.seconds();
    double videoKbps =
        audioKbps == 0
            ? first.videoKbpsWithin(Math.round(ownKbps * first.seconds() / KILOBITS_PER_BYTE))
            : ownKbps - besideKbps;
    Choice choice = choose(probe, !first.isFragmented(), videoKbps, kbps);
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
    return new RenditionPlan(kbps, rendition, config(video, rendition), choice, bandwidth);
  }

  /** Plans a file's segments: MPEG-TS with audio, or MP4 beside audio of {@code reservedKbps}. */
  public RenditionPlan plan(
      Probe probe, SegmentedFile file, FileSegment.Format format, int kbps, int reservedKbps) {
    VideoInfo video = probe.video();
    boolean muxed = format.transportStream();
    SegmentTable table = file.table(format.segmentation());
    int audioKbps = muxed ? file.muxedAudioKbps(kbps) : 0;
    double otherKbps =
        muxed
            ? file.muxedKbps(audioKbps) + TS_KILOBITS_PER_SEGMENT / table.seconds(table.count() / 2)
            : reservedKbps;
    Choice choice = choose(probe, muxed, kbps - otherKbps, kbps);
    // A segment counts frames at the nominal rate, which a video with pauses may never reach.
    long divisor =
        choice.divisor() == 1
            ? 1
            : Math.round(
                choice.divisor()
                    * Math.max(1, probe.extent().usualFrameUs() / video.frameDurationUs()));
    Rendition rendition =
        Rendition.of(
                Treatment.ENCODE,
                video,
                choice.size(),
                (int) Math.min(Rendition.MAX_DIVISOR, divisor))
            .withAudio(audioKbps, reservedKbps);
    Bandwidth bandwidth =
        file.bandwidth(
            table, muxed, file.muxedAudioKbps(Double.POSITIVE_INFINITY), kbps - reservedKbps);
    return new RenditionPlan(kbps, rendition, config(video, rendition), choice, bandwidth);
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

  private Choice choose(Probe probe, boolean countsPackets, double videoKbps, int kbps) {
    Settings own =
        EngineInput.forSegments(base)
            .withTarget(EngineInput.target(countsPackets, 1000 * videoKbps));
    return EngineInput.plan(probe, own, kbps).analysis().chosen();
  }

  /** The parameter sets that the segments will have. */
  private CodecConfig config(VideoInfo video, Rendition rendition) {
    Candidate candidate =
        new Candidate(
            video.size(), video.frameRate().value(), rendition.size(), rendition.divisor());
    return rendition.codec().configFor(video, candidate, base.encoderOptions());
  }
}
