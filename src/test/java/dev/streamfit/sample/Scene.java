package dev.streamfit.sample;

import dev.streamfit.picture.Picture;

/** Pictures drawn from a formula, the same on every machine. */
public enum Scene {
  /** Hills under a slow pan, with detail at every scale. */
  LANDSCAPE,
  /** Striped balls that bounce fast over a tiled floor. */
  BALLS,
  /** Rows of small marks, like a page of text, with one moving cursor. */
  PAGE,
  /** The landscape, frozen. */
  FROZEN,
  /** The landscape, fading to black over two seconds. */
  FADE,
  BLACK,
  /** New random values in every frame. */
  NOISE;

  /** Draws this scene as it is after so many seconds. */
  public void draw(Picture picture, double seconds) {
    ScenePainter.paint(this, picture, seconds);
  }
}
