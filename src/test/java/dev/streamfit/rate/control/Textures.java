package dev.streamfit.rate.control;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import dev.streamfit.rate.analysis.GroupAnalyser;
import dev.streamfit.rate.analysis.GroupAnalysis;
import java.util.Random;

/** Small pictures whose cost falls smoothly with the QP, for tests that need no encoder. */
final class Textures {
  static final Size SIZE = new Size(160, 96);

  private Textures() {}

  /** A fixed pattern, plus noise that grows from nothing at the left to {@code noise} levels. */
  static Picture picture(double noise, long seed) {
    Picture picture = Picture.blank(SIZE);
    Random pattern = new Random(0);
    Random random = new Random(seed);
    byte[] luma = picture.luma().samples();
    for (int at = 0; at < luma.length; at++) {
      double across = (double) (at % SIZE.width()) / SIZE.width();
      double value = 128 + across * (16 * pattern.nextGaussian() + noise * random.nextGaussian());
      luma[at] = (byte) Math.max(0, Math.min(255, value));
    }
    return picture;
  }

  static GroupAnalysis group(double noise) {
    return new GroupAnalyser()
        .analyse(picture(noise, 1).luma(), picture(noise, 2).luma(), picture(noise, 3).luma(), 60);
  }
}
