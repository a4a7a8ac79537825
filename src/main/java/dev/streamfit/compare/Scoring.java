package dev.streamfit.compare;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.metric.GradientOperator;
import dev.streamfit.metric.reference.FrameMetric;
import dev.streamfit.metric.reference.GradientVariant;
import dev.streamfit.metric.reference.GradientVariant.Pooling;
import dev.streamfit.metric.reference.GradientVariant.Scaling;
import dev.streamfit.metric.reference.QualityMaps;
import dev.streamfit.metric.reference.Stabilisation;
import dev.streamfit.metric.reference.VideoScorer;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What to score, and with which options.
 *
 * @param metrics the first one picks the worst frames
 * @param operator for Fast SSIM and the SG-Sim family; null keeps each one's own
 * @param stabilisation likewise
 * @param vmafProgram an ffmpeg or ffprobe with libvmaf; null looks for one
 * @param vmafModel one of libvmaf's built-in models
 */
public record Scoring(
    List<Metric> metrics,
    @Nullable GradientOperator operator,
    @Nullable Stabilisation stabilisation,
    @Nullable String vmafProgram,
    String vmafModel) {
  public static final String DEFAULT_VMAF_MODEL = "vmaf_v0.6.1";

  public Scoring {
    metrics = metrics.stream().distinct().toList();
    if (metrics.isEmpty()) {
      throw new StreamfitException(Kind.USAGE, "name at least one metric");
    }
    if (!vmafModel.matches("[\\w.]+")) {
      throw new StreamfitException(
          Kind.USAGE,
          "'" + vmafModel + "' is not the name of a VMAF model, such as vmaf_v0.6.1neg");
    }
    if (metrics.contains(Metric.VMAF)) {
      vmafProgram = VmafProgram.find(vmafProgram);
    }
  }

  public static Scoring of(List<Metric> metrics) {
    return new Scoring(metrics, null, null, null, DEFAULT_VMAF_MODEL);
  }

  /** A metric's name, with the model beside VMAF's. */
  public String label(Metric metric) {
    return metric == Metric.VMAF ? "vmaf (" + vmafModel + ")" : metric.id();
  }

  /**
   * Whether scoring costs so little that it may start before the frames are known to be in step.
   */
  boolean isQuick() {
    return Metric.DEFAULTS.containsAll(metrics);
  }

  VideoScorer scorer(Metric metric, Size size) {
    return switch (metric) {
      case PSNR -> VideoScorer.of(FrameMetric.psnr());
      case SSIM -> VideoScorer.of(FrameMetric.ssim(size));
      case MS_SSIM -> VideoScorer.of(FrameMetric.multiScaleSsim(size));
      case THREE_SSIM -> VideoScorer.of(FrameMetric.threeComponentSsim(size));
      case GMSD -> VideoScorer.of(FrameMetric.gmsd(size));
      case VQUAD, VQUAD_FAST -> VideoScorer.vquad(size, metric == Metric.VQUAD_FAST);
      case VMAF -> new VmafProgram(Objects.requireNonNull(vmafProgram), vmafModel, size);
      default ->
          VideoScorer.of(
              FrameMetric.gradientSimilarity(size, gradientVariant(metric).orElseThrow()));
    };
  }

  /** The first metric's own map if it compares gradients, and otherwise SSIM's. */
  public Plane map(Plane reference, Plane distorted) {
    return gradientVariant(metrics.get(0))
        .map(recipe -> QualityMaps.gradient(reference, distorted, recipe))
        .orElseGet(() -> QualityMaps.ssim(reference, distorted));
  }

  public String mapName() {
    return gradientVariant(metrics.get(0))
        .map(recipe -> recipe.shifted() ? "SG-Sim" : "Fast SSIM")
        .orElse("SSIM");
  }

  private Optional<GradientVariant> gradientVariant(Metric metric) {
    GradientVariant recipe =
        switch (metric) {
          case FAST_SSIM -> GradientVariant.FAST_SSIM;
          case SG_SIM -> GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FULL_SIZE);
          case FAST_SG_SIM -> GradientVariant.sgSim(Pooling.BOXES, Scaling.FULL_SIZE);
          case FOUR_SCALE_SG_SIM -> GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FOUR_SCALES);
          case FIVE_SCALE_SG_SIM -> GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FIVE_SCALES);
          case FAST_MS_SG_SIM -> GradientVariant.sgSim(Pooling.BOXES, Scaling.FOUR_SCALES);
          default -> null;
        };
    return Optional.ofNullable(recipe).map(own -> own.with(operator, stabilisation));
  }
}
