package dev.streamfit.media.read;

import org.bytedeco.ffmpeg.global.avutil;

/** The range of a source's values, before its frames are normalised. */
public final class StoredRange {
  private StoredRange() {}

  /** Whether the video says that it runs from 0 to 255. */
  public static boolean isFull(Demuxer demuxer) {
    return demuxer.stream(demuxer.video().index()).codecpar().color_range()
        == avutil.AVCOL_RANGE_JPEG;
  }
}
