package dev.streamfit.metric.reference;

import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;

/** Scores one luma plane against another. It keeps buffers, so one thread at a time uses it. */
public interface FrameMetric {
  /** The shortest side that every metric can score. */
  int MIN_SIDE = 16;

  double score(Plane reference, Plane distorted);

  /** Peak signal-to-noise ratio in dB; 100 for identical planes. */
  static FrameMetric psnr() {
    return new Psnr();
  }

  /** Wang's structural similarity, on a picture shrunk to about 256 lines. */
  static FrameMetric ssim(Size size) {
    return new Ssim(size);
  }

  /** Wang's multi-scale structural similarity. */
  static FrameMetric multiScaleSsim(Size size) {
    return new MultiScaleSsim(size);
  }

  /** Li and Bovik's SSIM, weighted by edges, texture and smooth areas. */
  static FrameMetric threeComponentSsim(Size size) {
    return new ThreeComponentSsim(size);
  }

  /** Xue's gradient magnitude similarity deviation; lower is better. */
  static FrameMetric gmsd(Size size) {
    return new Gmsd(size);
  }

  /** Fast SSIM, or one of Monteiro's shifted gradient similarities. */
  static FrameMetric gradientSimilarity(Size size, GradientVariant recipe) {
    return new GradientSimilarity(size, recipe);
  }
}
