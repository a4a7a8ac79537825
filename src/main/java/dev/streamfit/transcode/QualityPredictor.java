package dev.streamfit.transcode;

import dev.streamfit.io.Source;
import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.Content;
import dev.streamfit.qoe.QualityModel;
import dev.streamfit.transcode.plan.Planner;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.Settings;

/** The quality that a stretch of video is predicted to have at any size and rate. */
public final class QualityPredictor {
  private final QualityModel model;
  private final Content content;
  private final Size size;
  private final double fps;

  /** Samples what the settings deliver of a source, as a segment's transcode does. */
  public QualityPredictor(Source source, Settings settings) {
    try (WindowReader feed = new WindowReader(source, settings)) {
      size = feed.reader().info().size();
      Planner planner = new Planner(source, feed, settings.withFixed(size.scaled(1), 1));
      content = planner.content();
      fps = planner.extent().fps();
    }
    model = settings.profile().model();
  }

  /** The source's size. */
  public Size size() {
    return size;
  }

  /** From 0 to 100, with one frame in {@code divisor} kept. */
  public double quality(Size scaled, int divisor, double videoKbps) {
    return model.quality(
        content, new Candidate(size, fps, scaled, divisor), Math.max(1, 1000 * videoKbps));
  }
}
