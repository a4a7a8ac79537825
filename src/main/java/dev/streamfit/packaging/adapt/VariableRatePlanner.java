package dev.streamfit.packaging.adapt;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Container;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.EngineInput;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.SourceSegment;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.Comparator;
import java.util.List;

/** Plans renditions whose rate changes from one segment to the next. */
public record VariableRatePlanner(Settings base) {
  /** About what the picture gets of a segment with audio. Only the choice of a size rests on it. */
  private static final double VIDEO_SHARE = 0.8;

  /**
   * Plans for a typical rate. Where that leaves the origin's H.264 its size and its audio, segments
   * that fit need no encoding.
   *
   * @param keepSize whether the origin's size stays, whatever the model would choose
   */
  public RenditionPlan plan(
      List<OriginSegment> samples, int kbps, int reservedKbps, boolean keepSize) {
    OriginSegment first = samples.get(0);
    Size size = RenditionPlanner.copyIfFits(first).size();
    RenditionPlanner planner = new RenditionPlanner(keepSize ? base.withFixed(size, 1) : base);
    RenditionPlan plan = planner.plan(planner.probe(samples), samples, kbps, reservedKbps);
    Rendition planned = plan.rendition();
    boolean likeOrigin =
        planned.treatment() == Rendition.Treatment.ENCODE
            && planned.size().equals(size)
            && planned.divisor() == 1
            && planned.audioKbps() == 0
            && samples.stream().allMatch(OriginSegment::isH264)
            && first.displaysLikeTranscoded(SourceInfo.read(first.engineInput().source()));
    return likeOrigin
        ? new RenditionPlan(
            kbps,
            planned.withVideo(Rendition.Treatment.COPY_IF_FITS, size),
            first.avcConfig().map(origin -> origin.inBandWith(plan.config())).orElse(plan.config()),
            plan.choice(),
            plan.bandwidth())
        : plan;
  }

  /** Whether a rendition has the source's own video for a segment at this rate. */
  public static boolean canPassThrough(SourceSegment segment, Rendition rendition, int kbps) {
    boolean keepsSource =
        rendition.treatment() == Rendition.Treatment.COPY_IF_FITS
            || rendition.treatment() == Rendition.Treatment.COPY;
    return keepsSource && segment.sourceKbps() <= kbps - rendition.reservedKbps();
  }

  /**
   * For a segment outside any playlist: its own size, which is the one that its neighbours have.
   */
  public static Rendition loneRendition(OriginSegment segment, int kbps) {
    return RenditionPlanner.copyIfFits(segment).withAudio(segment.audioKbps(kbps), 0);
  }

  /**
   * The rendition in the size that suits this segment and rate best. Only MPEG-TS can carry that.
   */
  public Rendition resized(SourceSegment segment, Rendition rendition, int kbps) {
    EngineInput input = segment.engineInput();
    Target target =
        EngineInput.target(true, 1000 * VIDEO_SHARE * (kbps - rendition.reservedKbps()));
    Settings settings = input.settings(base).withTarget(target);
    try {
      return Transcoder.analyze(input.source(), settings, Container.TS).candidates().stream()
          .filter(choice -> choice.reachable() && choice.divisor() == rendition.divisor())
          .max(Comparator.comparingDouble(Choice::quality))
          .map(choice -> rendition.withVideo(rendition.treatment(), choice.size()))
          .orElse(rendition);
    } catch (StreamfitException e) {
      if (e.kind() == Kind.UNREACHABLE_TARGET) {
        return rendition;
      }
      throw e;
    }
  }
}
