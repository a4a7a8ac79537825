package dev.streamfit.transcode.probe;

import dev.streamfit.activity.Activity;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Content;

/** SA and TA as means over all frames (Zhang's Eq. 3.9 and 3.10). */
final class ExactActivity {
  /** Two minutes of 720p; a longer video keeps what its samples said. */
  private static final double MAX_PIXELS = 3600.0 * 1280 * 720;

  private ExactActivity() {}

  /**
   * Reads the reader to its end, if that is affordable, and puts the result into {@code sampled}.
   */
  static Content measure(WindowReader reader, Extent extent, Content sampled) {
    Size size = reader.video().size();
    if (!extent.isKnown() || extent.seconds() * extent.fps() * size.pixels() > MAX_PIXELS) {
      return sampled;
    }
    reader.sendOtherTracksTo(Packet::close);
    Plane[] planes = {
      new Plane(size.width(), size.height()), new Plane(size.width(), size.height())
    };
    double spatial = 0;
    double temporal = 0;
    int frames = 0;
    for (Frame next = reader.next(); next != null; next = reader.next()) {
      try (Frame frame = next) {
        Plane current = planes[frames % 2];
        frame.copyLumaTo(current);
        spatial += Activity.spatial(current, 1);
        temporal += frames == 0 ? 0 : Activity.temporal(planes[1 - frames % 2], current, 1);
        frames++;
      }
    }
    return sampled.withActivity(spatial / frames, temporal / Math.max(1, frames - 1));
  }
}
