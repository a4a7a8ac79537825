package dev.streamfit.media;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.picture.Times;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;

/** What an input may ask for: above what cameras make, and below what would exhaust a machine. */
public final class MediaLimits {
  public static final long MOST_PIXELS = 8192L * 8192;
  public static final int MOST_FRAMES_PER_SECOND = 480;
  static final int MOST_TRACKS = 200;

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
      if (type == Track.Type.VIDEO && (long) codec.width() * codec.height() > MOST_PIXELS) {
        throw over(codec.width() + "x" + codec.height() + " is", "8192x8192 pixels");
      }
      tracks += type == Track.Type.ATTACHMENT ? 0 : 1;
    }
    if (tracks > MOST_TRACKS) {
      throw over(tracks + " tracks are", String.valueOf(MOST_TRACKS));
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
    if (++framesInSecond > MOST_FRAMES_PER_SECOND) {
      throw over("is", MOST_FRAMES_PER_SECOND + " frames a second");
    }
  }

  private StreamfitException over(String subject, String limit) {
    return new StreamfitException(
        StreamfitException.Kind.UNSUPPORTED, name + ": " + subject + " over the limit of " + limit);
  }
}
