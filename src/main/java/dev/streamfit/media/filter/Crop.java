package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.read.Demuxer;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.IntPointer;

/** The borders that a container hides, in pixels. A decoder knows only of the codec's own. */
public record Crop(long top, long bottom, long left, long right) {
  public static Crop of(Demuxer demuxer) {
    AVPacketSideData stated =
        demuxer.sideData(demuxer.video().index(), avcodec.AV_PKT_DATA_FRAME_CROPPING);
    int[] edges = new int[4];
    if (stated != null
        && !stated.isNull()
        && stated.size() >= (long) Integer.BYTES * edges.length) {
      new IntPointer(stated.data()).get(edges);
    }
    return new Crop(
        Integer.toUnsignedLong(edges[0]),
        Integer.toUnsignedLong(edges[1]),
        Integer.toUnsignedLong(edges[2]),
        Integer.toUnsignedLong(edges[3]));
  }

  public boolean isNone() {
    return top + bottom + left + right == 0;
  }

  /** Cuts the borders off, unless they would leave no picture. */
  public void applyTo(AVFrame frame) {
    if (!isNone() && top + bottom < frame.height() && left + right < frame.width()) {
      frame.crop_top(top).crop_bottom(bottom).crop_left(left).crop_right(right);
      Ffmpeg.check(
          avutil.av_frame_apply_cropping(frame, avutil.AV_FRAME_CROP_UNALIGNED), "crop a picture");
    }
  }
}
