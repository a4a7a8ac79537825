package dev.streamfit.media.filter;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Frame;
import dev.streamfit.picture.Size;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.DoublePointer;
import org.jspecify.annotations.Nullable;

/** Resizes frames. */
public final class Scaler implements AutoCloseable {
  /** The resampling filter. */
  public enum Filter {
    /** Keeps the most detail: for pictures that get encoded. */
    LANCZOS,
    /** What players enlarge with. */
    BICUBIC,
    /** Averages: for pictures that get measured. */
    AREA
  }

  private final Size to;
  private final int flags;
  private final FramePool pool;
  private @Nullable SwsContext context;

  public Scaler(Size to, Filter filter) {
    this.to = to;
    pool = new FramePool(to);
    this.flags =
        switch (filter) {
          case LANCZOS -> swscale.SWS_LANCZOS;
          case BICUBIC -> swscale.SWS_BICUBIC;
          case AREA -> swscale.SWS_AREA;
        };
  }

  /** A new frame, which the caller closes. If the size is right already, pixels are shared. */
  public Frame scale(Frame frame) {
    Size from = frame.size();
    if (from.width() == to.width() && from.height() == to.height()) {
      return frame.share();
    }
    int format = avutil.AV_PIX_FMT_YUV420P;
    context =
        swscale.sws_getCachedContext(
            context,
            from.width(),
            from.height(),
            format,
            to.width(),
            to.height(),
            format,
            flags,
            null,
            null,
            (DoublePointer) null);
    if (Ffmpeg.isNull(context)) {
      throw new StreamfitException(
          StreamfitException.Kind.UNSUPPORTED, "cannot scale " + from + " to " + to);
    }
    AVFrame in = frame.raw();
    AVFrame out = pool.take();
    swscale.sws_scale(
        context, in.data(), in.linesize(), 0, from.height(), out.data(), out.linesize());
    return new Frame(out, frame.timeUs(), frame.durationUs());
  }

  @Override
  public void close() {
    swscale.sws_freeContext(context);
    context = null;
    pool.close();
  }
}
