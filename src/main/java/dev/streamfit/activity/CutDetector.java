package dev.streamfit.activity;

import dev.streamfit.picture.Plane;
import java.util.Arrays;

/**
 * Finds scene cuts: frames whose coarse layout has little in common with the last one's, and which
 * differ far more than the frames before them did. Fades keep their layout, and fast motion builds
 * up.
 */
public final class CutDetector {
  private static final int COLUMNS = 24;
  private static final int ROWS = 16;
  private static final int SAMPLES_PER_SIDE = 3;
  private static final double MIN_CHANGE = 9;
  private static final double MIN_CHANGE_RATIO = 2.5;
  private static final double MAX_CORRELATION = 0.72;

  private double[] previous = new double[COLUMNS * ROWS];
  private double[] current = new double[COLUMNS * ROWS];
  private double recentChange;
  private int framesSeen;

  /** Whether the next frame starts a new scene. The first does not. */
  public boolean isCut(Plane luma) {
    double[] spare = previous;
    previous = current;
    current = spare;
    shrink(luma);
    if (framesSeen++ == 0) {
      return false;
    }
    double change = 0;
    for (int cell = 0; cell < current.length; cell++) {
      change += Math.abs(current[cell] - previous[cell]) / current.length;
    }
    boolean cut =
        framesSeen > 2
            && change > MIN_CHANGE
            && change > MIN_CHANGE_RATIO * recentChange
            && correlation() < MAX_CORRELATION;
    // A slow fall keeps flashes, and the repeated frames of converted video, from counting as cuts.
    recentChange = Math.max(change, 0.75 * recentChange + 0.25 * change);
    return cut;
  }

  private void shrink(Plane luma) {
    Arrays.fill(current, 0);
    int across = COLUMNS * SAMPLES_PER_SIDE;
    int down = ROWS * SAMPLES_PER_SIDE;
    for (int y = 0; y < down; y++) {
      int row = (2 * y + 1) * luma.height() / (2 * down);
      for (int x = 0; x < across; x++) {
        int sample = luma.at((2 * x + 1) * luma.width() / (2 * across), row);
        current[y / SAMPLES_PER_SIDE * COLUMNS + x / SAMPLES_PER_SIDE] +=
            (double) sample / (SAMPLES_PER_SIDE * SAMPLES_PER_SIDE);
      }
    }
  }

  private double correlation() {
    double meanBefore = Arrays.stream(previous).average().orElse(0);
    double meanAfter = Arrays.stream(current).average().orElse(0);
    double product = 0;
    double before = 0;
    double after = 0;
    for (int cell = 0; cell < current.length; cell++) {
      product += (previous[cell] - meanBefore) * (current[cell] - meanAfter);
      before += Math.pow(previous[cell] - meanBefore, 2);
      after += Math.pow(current[cell] - meanAfter, 2);
    }
    // Two flat frames are alike, whatever their brightness; one flat frame is like nothing.
    double flat = current.length;
    return (product + flat) / Math.sqrt((before + flat) * (after + flat));
  }
}
