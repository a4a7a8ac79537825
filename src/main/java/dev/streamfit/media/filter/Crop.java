package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;

/** The container's crop, in pixels. A decoder applies only the codec's own. */
public record Crop(long top, long bottom, long left, long right) {
  public static Crop of(AVStream video) {
    int[] stated = Ffmpeg.sideDataInts(video, avcodec.AV_PKT_DATA_FRAME_CROPPING, 4);
    long[] edges = Arrays.stream(stated).mapToLong(Integer::toUnsignedLong).toArray();
    return new Crop(edges[0], edges[1], edges[2], edges[3]);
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
