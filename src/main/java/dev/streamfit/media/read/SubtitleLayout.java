package dev.streamfit.media.read;

import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;

/**
 * Fits a subtitle's canvas to a picture that may have been cropped or scaled since it was drawn.
 */
final class SubtitleLayout {
  /** How far from the picture's edge a subtitle is put that lay outside it. Chosen. */
  private static final double MARGIN_SHARE = 0.02;

  /** Halfway between 4:3 and 16:9. */
  private static final double WIDESCREEN_ASPECT = 1.55;

  /** Where a bitmap goes, in the picture's pixels. */
  record Placed(SubtitleBitmap bitmap, double left, double top, double width, double height) {}

  private SubtitleLayout() {}

  /**
   * The canvas covers the picture, centre on centre, since a crop takes off equal bars. What then
   * lies in a lost bar is moved into the picture.
   */
  static List<Placed> place(
      List<SubtitleBitmap> bitmaps, Size canvas, Size picture, double pixelAspect) {
    double stretch =
        canvas.equals(picture)
            ? 1
            : pixelAspect(canvas, pixelAspect * picture.width() / picture.height()) / pixelAspect;
    double scaleY =
        Math.max(
            (double) picture.height() / canvas.height(),
            picture.width() / (stretch * canvas.width()));
    double scaleX = scaleY * stretch;
    List<Placed> placed = new ArrayList<>();
    double aboveTop = 0;
    double belowBottom = 0;
    for (SubtitleBitmap bitmap : bitmaps) {
      double width = scaleX * bitmap.colours().width();
      double height = scaleY * bitmap.colours().height();
      double centreX =
          picture.width() / 2.0 + scaleX * (bitmap.x() - canvas.width() / 2.0) + width / 2;
      double top = picture.height() / 2.0 + scaleY * (bitmap.y() - canvas.height() / 2.0);
      double shrink = Math.min(1, Math.min(picture.width() / width, picture.height() / height));
      double left =
          Math.max(0, Math.min(centreX - shrink * width / 2, picture.width() - shrink * width));
      placed.add(new Placed(bitmap, left, top, shrink * width, shrink * height));
      aboveTop = Math.max(aboveTop, -top);
      belowBottom = Math.max(belowBottom, top + shrink * height - picture.height());
    }
    double margin = MARGIN_SHARE * picture.height();
    double down = aboveTop > 0 ? aboveTop + margin : 0;
    double up = belowBottom > 0 ? belowBottom + margin : 0;
    return placed.stream()
        .map(
            each -> {
              // Lines in the same half move together, so that they do not land on each other.
              double top =
                  each.top() + (2 * each.top() + each.height() < picture.height() ? down : -up);
              return new Placed(
                  each.bitmap(),
                  each.left(),
                  Math.max(0, Math.min(top, picture.height() - each.height())),
                  each.width(),
                  each.height());
            })
        .toList();
  }

  /** The canvas of a DVD or a broadcast in standard definition is shown as 4:3 or 16:9. */
  private static double pixelAspect(Size canvas, double pictureAspect) {
    boolean standardDefinition =
        (canvas.width() == 720 || canvas.width() == 704)
            && (canvas.height() == 480 || canvas.height() == 576);
    double shown = pictureAspect > WIDESCREEN_ASPECT ? 16.0 / 9 : 4.0 / 3;
    return standardDefinition ? shown * canvas.height() / canvas.width() : 1;
  }
}
