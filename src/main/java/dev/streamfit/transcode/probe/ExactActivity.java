package dev.streamfit.transcode.probe;

import dev.streamfit.activity.Activity;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Content;

/** SA and TA as means over all frames (Zhang's Eq. 3.9 and 3.10). */
public final class ExactActivity {
  /** Two minutes of 720p; a longer video keeps what its samples said. */
  private static final double MOST_PIXELS = 3600.0 * 1280 * 720;

  private ExactActivity() {}

  /** Reads the feed to its end, if that is affordable, and puts the result into {@code sampled}. */
  public static Content measure(WindowReader feed, Extent extent, Content sampled) {
    Size size = feed.reader().info().size();
    if (!extent.isKnown() || extent.seconds() * extent.fps() * size.pixels() > MOST_PIXELS) {
      return sampled;
    }
    feed.sendOtherTracksTo(Packet::close);
    Plane[] planes = {
      new Plane(size.width(), size.height()), new Plane(size.width(), size.height())
    };
    double spatial = 0;
    double temporal = 0;
    int frames = 0;
    for (Frame next = feed.next(); next != null; next = feed.next()) {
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
