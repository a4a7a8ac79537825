package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.read.Demuxer;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.IntPointer;

/** The turn and flip that make a stored picture upright. */
public enum Orientation {
  UPRIGHT("", false),
  MIRRORED("hflip", false),
  FLIPPED("vflip", false),
  HALF_TURN("hflip,vflip", false),
  CLOCKWISE("transpose=clock", true),
  ANTICLOCKWISE("transpose=cclock", true),
  TRANSPOSED("transpose=cclock_flip", true),
  ANTITRANSPOSED("transpose=clock_flip", true);

  private final String filters;
  private final boolean swapsSides;

  Orientation(String filters, boolean swapsSides) {
    this.filters = filters;
    this.swapsSides = swapsSides;
  }

  /** What the container says. */
  public static Orientation of(Demuxer demuxer) {
    AVPacketSideData side =
        demuxer.sideData(demuxer.video().index(), avcodec.AV_PKT_DATA_DISPLAYMATRIX);
    return side == null || side.isNull() ? UPRIGHT : of(side.data(), side.size());
  }

  /** What the first frame says or, if it is silent, the container. */
  public static Orientation of(Demuxer demuxer, AVFrame first) {
    AVFrameSideData side = avutil.av_frame_get_side_data(first, avutil.AV_FRAME_DATA_DISPLAYMATRIX);
    return Ffmpeg.isNull(side) ? of(demuxer) : of(side.data(), side.size());
  }

  private static Orientation of(BytePointer data, long bytes) {
    if (bytes < 9 * Integer.BYTES) {
      return UPRIGHT;
    }
    // A stored point (x, y) is shown at (a·x + c·y, b·x + d·y).
    IntPointer matrix = new IntPointer(data);
    long a = matrix.get(0);
    long b = matrix.get(1);
    long c = matrix.get(3);
    long d = matrix.get(4);
    if (Math.abs(b) > Math.abs(a)) {
      if (b > 0) {
        return c < 0 ? CLOCKWISE : TRANSPOSED;
      }
      return c < 0 ? ANTITRANSPOSED : ANTICLOCKWISE;
    }
    if (a < 0) {
      return d < 0 ? HALF_TURN : MIRRORED;
    }
    return d < 0 ? FLIPPED : UPRIGHT;
  }

  String filters() {
    return filters;
  }

  public boolean swapsSides() {
    return swapsSides;
  }
}
