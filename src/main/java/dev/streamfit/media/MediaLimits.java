package dev.streamfit.media;

import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;

/** Holds an input to {@link PictureLimits#INPUT} and a number of tracks while it is read. */
public final class MediaLimits {
  private static final int MAX_TRACKS = 200;

  private final String name;
  private long secondStartUs = Packet.NO_TIME;
  private long lastUs = Packet.NO_TIME;
  private int framesInSecond;

  public MediaLimits(String name) {
    this.name = name;
  }

  /** Checks the tracks that are known so far. */
  public void checkTracks(AVFormatContext format) {
    int tracks = 0;
    for (int index = 0; index < format.nb_streams(); index++) {
      Track.Type type = Track.typeOf(format.streams(index));
      AVCodecParameters codec = format.streams(index).codecpar();
      if (type == Track.Type.VIDEO && codec.width() > 0 && codec.height() > 0) {
        PictureLimits.INPUT.check(name, new Size(codec.width(), codec.height()), 0);
      }
      tracks += type == Track.Type.ATTACHMENT ? 0 : 1;
    }
    if (tracks > MAX_TRACKS) {
      throw PictureLimits.exceeded(name, tracks + " tracks are", String.valueOf(MAX_TRACKS));
    }
  }

  /** Counts a frame. Declared rates are often wrong, so only the frames' own times are believed. */
  public void checkPace(long decodeUs) {
    // Times that stand still or go back are faulty, not fast.
    if (decodeUs <= lastUs
        || framesInSecond == 0
        || decodeUs - secondStartUs >= Times.US_PER_SECOND - 1000) {
      secondStartUs = decodeUs;
      framesInSecond = 0;
    }
    lastUs = decodeUs;
    PictureLimits.INPUT.checkFps(name, ++framesInSecond);
  }
}
