package dev.streamfit.sample;

import dev.streamfit.picture.Picture;

/**
 * The formulas behind {@link Scene}. They use integers and StrictMath only, so every machine
 * agrees.
 */
final class ScenePainter {
  private static final int BALLS = 7;

  /** Scenes are laid out for this height, and scaled to the picture's. */
  private static final double LAYOUT_HEIGHT = 360;

  private final Scene scene;
  private final double seconds;
  private final double[][] balls = new double[BALLS][];
  private int luma;
  private int cb;
  private int cr;

  private ScenePainter(Scene scene, double seconds, double layoutWidth) {
    this.scene = scene;
    this.seconds = scene == Scene.FROZEN ? 0 : seconds;
    for (int ball = 0; ball < BALLS; ball++) {
      double across = Math.abs((seconds * (0.21 + 0.09 * ball) + ball * 0.37) % 2 - 1);
      double height = Math.abs(StrictMath.sin(seconds * (1.7 + 0.3 * ball) + ball));
      balls[ball] =
          new double[] {layoutWidth * across, LAYOUT_HEIGHT * (0.85 - 0.7 * height), 22 + 4 * ball};
    }
  }

  static void paint(Scene scene, Picture picture, double seconds) {
    int width = picture.size().width();
    double unit = LAYOUT_HEIGHT / picture.size().height();
    ScenePainter painter = new ScenePainter(scene, seconds, width * unit);
    for (int y = 0; y < picture.size().height(); y++) {
      for (int x = 0; x < width; x++) {
        painter.colourAt(x * unit, y * unit);
        picture.luma().samples()[y * width + x] = (byte) Math.max(16, Math.min(235, painter.luma));
        picture.cb().samples()[y / 2 * picture.cb().width() + x / 2] = (byte) painter.cb;
        picture.cr().samples()[y / 2 * picture.cr().width() + x / 2] = (byte) painter.cr;
      }
    }
  }

  private void colourAt(double x, double y) {
    switch (scene) {
      case LANDSCAPE, FROZEN -> landscape(x, y);
      case FADE -> {
        landscape(x, y);
        double light = Math.max(0, 1 - seconds / 2);
        set(16 + (luma - 16) * light, 128 + (cb - 128) * light, 128 + (cr - 128) * light);
      }
      case BALLS -> balls(x, y);
      case PAGE -> page(x, y);
      case BLACK -> set(16, 128, 128);
      case NOISE ->
          set(
              16 + 219 * random((int) (x * 64), (int) (y * 64) + 99_991 * (int) (seconds * 1000)),
              128,
              128);
    }
  }

  private void landscape(double x, double y) {
    for (int range = 2; range >= 0; range--) {
      // Nearer hills move faster.
      double along = x + seconds * (6 + 14 * range) + 1000 * range;
      if (y > 90 + 70 * range + 70 * smooth(along / 90, range) + 14 * smooth(along / 17, range)) {
        double ground =
            45 * smooth(along / 30, y / 14)
                + (10 + 12 * range) * smooth(along / 6, y / 5)
                + 12 * range * smooth(along / 1.7, y / 2.3);
        set(105 - 32 * range + ground, 136 - 17 * range, 114 - range + ground / 8);
        return;
      }
    }
    double cloud =
        Math.max(
            0,
            smooth((x + 3 * seconds) / 70, y / 22)
                + 0.35 * smooth((x + 3 * seconds) / 16, y / 8)
                - 0.65);
    set(150 + y / 5 + 110 * cloud, 158 - 40 * cloud, 108 + 25 * cloud);
  }

  private void balls(double x, double y) {
    for (int ball = 0; ball < BALLS; ball++) {
      double dx = x - balls[ball][0];
      double dy = y - balls[ball][1];
      double depth = 1 - (dx * dx + dy * dy) / (balls[ball][2] * balls[ball][2]);
      if (depth > 0) {
        double stripe = smooth((dx + dy) / 7 + 5 * seconds, ball);
        set(60 + 70 * depth + 90 * stripe, 70 + 110 * random(ball, 1), 70 + 120 * random(ball, 2));
        return;
      }
    }
    double along = x + 90 * seconds;
    double tile = random((int) (along / 40), (int) (y / 40));
    set(50 + 70 * tile + 30 * smooth(along / 3, y / 3), 118 - 10 * tile, 136 + 10 * tile);
  }

  private void page(double x, double y) {
    int column = (int) (x / 8);
    int line = (int) (y / 16);
    boolean inLetter =
        x % 8 < 6 && y % 16 > 4 && y % 16 < 14 && column > 1 && random(column, line) > 0.18;
    boolean ink = inLetter && random((int) (x / 1.5), (int) (y / 2)) > 0.5;
    boolean cursor = line == 10 && column == 2 + (int) (8 * seconds);
    set(ink || cursor ? 40 : 225, cursor ? 180 : 126, 129);
  }

  private void set(double newLuma, double newCb, double newCr) {
    luma = (int) newLuma;
    cb = (int) newCb;
    cr = (int) newCr;
  }

  /** Random values on a grid, blended smoothly in between. */
  private static double smooth(double x, double y) {
    int column = (int) Math.floor(x);
    int row = (int) Math.floor(y);
    double across = ease(x - column);
    double top = random(column, row) + across * (random(column + 1, row) - random(column, row));
    double bottom =
        random(column, row + 1) + across * (random(column + 1, row + 1) - random(column, row + 1));
    return top + ease(y - row) * (bottom - top);
  }

  private static double ease(double share) {
    return share * share * (3 - 2 * share);
  }

  /** A value from 0 to 1 that looks random and depends only on the two numbers. */
  private static double random(int x, int y) {
    int mixed = x * 0x27d4eb2d + y * 0x165667b1 + 0x3c6ef372;
    mixed = (mixed ^ (mixed >>> 15)) * 0x2c1b3c6d;
    mixed = (mixed ^ (mixed >>> 13)) * 0x297a2d39;
    return (mixed >>> 8) / (double) (1 << 24);
  }
}
