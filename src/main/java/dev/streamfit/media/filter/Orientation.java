package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;

/** The rotation and flip that make a stored picture upright. */
public enum Orientation {
  UPRIGHT(""),
  MIRRORED("hflip"),
  FLIPPED("vflip"),
  HALF_TURN("hflip,vflip"),
  CLOCKWISE("transpose=clock"),
  ANTICLOCKWISE("transpose=cclock"),
  TRANSPOSED("transpose=cclock_flip"),
  ANTITRANSPOSED("transpose=clock_flip");

  private static final int MATRIX_ENTRIES = 9;

  final String filters;

  Orientation(String filters) {
    this.filters = filters;
  }

  /** By the container's display matrix. */
  public static Orientation of(AVStream video) {
    return of(Ffmpeg.sideDataInts(video, avcodec.AV_PKT_DATA_DISPLAYMATRIX, MATRIX_ENTRIES));
  }

  /** By the first frame's display matrix or, if it has none, the container's. */
  public static Orientation of(AVStream video, AVFrame first) {
    AVFrameSideData side = avutil.av_frame_get_side_data(first, avutil.AV_FRAME_DATA_DISPLAYMATRIX);
    return Ffmpeg.isNull(side)
        ? of(video)
        : of(Ffmpeg.ints(side.data(), side.size(), MATRIX_ENTRIES));
  }

  private static Orientation of(int[] matrix) {
    // A stored point (x, y) is shown at (a·x + c·y, b·x + d·y).
    long a = matrix[0];
    long b = matrix[1];
    long c = matrix[3];
    long d = matrix[4];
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

  public boolean swapsSides() {
    return filters.startsWith("transpose");
  }
}
