package dev.streamfit.packaging;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.Transcoder;
import dev.streamfit.transcode.plan.Choice;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.Settings;
import java.util.Comparator;
import java.util.List;

/** Renditions whose rate changes from one segment to the next. */
public final class VariableRatePlanner {
  /** About what the picture gets of a segment with sound. Only the choice of a size rests on it. */
  private static final double VIDEO_SHARE = 0.8;

  private final Settings base;

  public VariableRatePlanner(Settings base) {
    this.base = base.withCopyAllowed(false);
  }

  /**
   * Plans for a typical rate. Where that leaves the origin's H.264 its size and its sound, segments
   * that fit need no encoding.
   *
   * @param keepSize whether the origin's size stays, whatever the model would choose
   */
  public RenditionPlan plan(
      List<OriginSegment> samples,
      int kbps,
      int reservedKbps,
      boolean keepSize,
      JobControl effort) {
    OriginSegment first = samples.get(0);
    Size size = RenditionPlanner.trim(first).size();
    RenditionPlan plan =
        new RenditionPlanner(keepSize ? base.withFixed(size, 1) : base)
            .plan(samples, kbps, reservedKbps, effort);
    Rendition planned = plan.rendition();
    boolean likeOrigin =
        planned.treatment() == Rendition.Treatment.ENCODE
            && planned.size().equals(size)
            && planned.divisor() == 1
            && planned.audioKbps() == 0
            && samples.stream().allMatch(OriginSegment::isH264)
            && first.displaysLikeTranscoded(new SourceInfo(first.engineInput().source()));
    return likeOrigin
        ? new RenditionPlan(
            kbps,
            changed(planned, Rendition.Treatment.TRIM, size, 0),
            first.avcConfig().map(plan.config()::inBandWith).orElse(plan.config()),
            plan.choice(),
            plan.bandwidth())
        : plan;
  }

  /** Whether a rendition has the source's own video for a segment at this rate. */
  public static boolean canPassThrough(SourceSegment cut, Rendition rendition, int kbps) {
    boolean mayStay =
        rendition.treatment() == Rendition.Treatment.TRIM
            || rendition.treatment() == Rendition.Treatment.COPY;
    return mayStay && cut.sourceKbps() <= kbps - rendition.reservedKbps();
  }

  /**
   * For a segment outside any playlist: its own size, which is the one that its neighbours have.
   */
  public static Rendition loneRendition(OriginSegment cut, int kbps) {
    Rendition own = RenditionPlanner.trim(cut);
    return changed(own, own.treatment(), own.size(), cut.audioKbps(kbps));
  }

  /**
   * The rendition in the size that suits this segment and rate best. Only MPEG-TS can carry that.
   */
  public Rendition resized(SourceSegment cut, Rendition rendition, int kbps) {
    EngineInput footage = cut.engineInput();
    Settings settings =
        base.withTarget(
                SegmentTranscoder.target(
                    true, 1000 * VIDEO_SHARE * (kbps - rendition.reservedKbps())))
            .withDelivery(footage.delivery());
    try {
      return Transcoder.analyze(footage.source(), settings, OutputFormat.TS).candidates().stream()
          .filter(choice -> choice.reachable() && choice.divisor() == rendition.divisor())
          .max(Comparator.comparingDouble(Choice::quality))
          .map(
              choice ->
                  changed(rendition, rendition.treatment(), choice.size(), rendition.audioKbps()))
          .orElse(rendition);
    } catch (StreamfitException e) {
      if (e.kind() == Kind.UNREACHABLE_TARGET) {
        return rendition;
      }
      throw e;
    }
  }

  private static Rendition changed(
      Rendition rendition, Rendition.Treatment treatment, Size size, int audioKbps) {
    return new Rendition(
        treatment,
        size,
        rendition.divisor(),
        rendition.frameRate(),
        rendition.pixelAspect(),
        audioKbps,
        rendition.reservedKbps());
  }
}
