package dev.streamfit.media.filter;

import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Size;
import org.bytedeco.ffmpeg.avutil.AVBufferPool;
import org.bytedeco.ffmpeg.avutil.AVBufferRef;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * A pool of frames of one size. Allocating each anew fragments the C heap, which then grows with
 * the length of the video. Frames may outlive their pool.
 */
final class FramePool implements AutoCloseable {
  private static final int FORMAT = avutil.AV_PIX_FMT_YUV420P;

  /** The widest SIMD vector; the scaler may write that far beyond the last sample. */
  private static final int ALIGN_BYTES = 64;

  private final int width;
  private final int height;
  private final AVBufferPool pool;

  FramePool(Size size) {
    Ffmpeg.load();
    width = size.width();
    height = size.height();
    int bytes = avutil.av_image_get_buffer_size(FORMAT, width, height, ALIGN_BYTES);
    Ffmpeg.check(bytes, "allocate a picture");
    pool = avutil.av_buffer_pool_init((long) bytes + ALIGN_BYTES, null);
  }

  /** A frame with undefined pixels, which the caller frees. */
  AVFrame take() {
    AVBufferRef buffer = avutil.av_buffer_pool_get(pool);
    Ffmpeg.check(Ffmpeg.isNull(buffer) ? avutil.AVERROR_ENOMEM() : 0, "allocate a picture");
    AVFrame frame = avutil.av_frame_alloc();
    frame.width(width).height(height).format(FORMAT).buf(0, buffer);
    avutil.av_image_fill_arrays(
        frame.data(), frame.linesize(), buffer.data(), FORMAT, width, height, ALIGN_BYTES);
    return frame;
  }

  @Override
  public void close() {
    avutil.av_buffer_pool_uninit(pool);
  }
}
