package dev.streamfit.compare;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;

/**
 * A decoded frame, timed from the video's first. Its {@link FrameFeed} reuses the picture once two
 * more frames have been taken.
 *
 * @param thumbnail empty unless the feed was asked for thumbnails
 */
@SuppressWarnings("ArrayRecordComponent")
public record TimedPicture(Picture picture, long timeUs, long durationUs, short[] thumbnail) {
  public Plane luma() {
    return picture.luma();
  }
}
