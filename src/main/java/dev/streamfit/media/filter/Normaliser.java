package dev.streamfit.media.filter;

import dev.streamfit.media.Colour;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.util.ArrayDeque;
import java.util.Deque;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * Makes decoded frames upright, progressive, standard-range 8-bit 4:2:0, all of the first frame's
 * size, by {@link FilterSteps}. Frames that are like that already pass untouched.
 */
public final class Normaliser implements AutoCloseable {
  private static final String INPUT =
      "video_size=%s:pix_fmt=%s:time_base=1/1000000:pixel_aspect=1/1:colorspace=%s:range=%s";

  private final PictureFormat first;
  private final Deque<AVFrame> ready = new ArrayDeque<>();
  private FilterSteps steps;
  private boolean uniform = true;
  private @Nullable FilterChain chain;

  public Normaliser(AVFrame firstFrame, Orientation orientation) {
    first = PictureFormat.of(firstFrame, Colour.defaultMatrix(firstFrame), false);
    steps = new FilterSteps(first, first, orientation);
  }

  public Size size() {
    return steps.orientation().swapsSides() ? first.size().transposed() : first.size();
  }

  public Colour colour() {
    return first.colour().normalised();
  }

  /** Whether every frame so far has the first one's format. */
  public boolean isUniform() {
    return uniform;
  }

  /** Whether browsers show the first frame as it is stored, apart from its orientation. */
  public boolean isBrowserReady() {
    int format = first.pixelFormat();
    return (format == avutil.AV_PIX_FMT_YUV420P || format == avutil.AV_PIX_FMT_YUVJ420P)
        && !first.interlaced()
        && !first.colour().isHighDynamicRange()
        && first.colour().hasCommonMatrix();
  }

  /** Takes ownership of a frame whose {@code pts} is in microseconds. */
  public void send(AVFrame frame) {
    PictureFormat format = PictureFormat.of(frame, colour().matrix(), steps.input().interlaced());
    if (!format.matches(steps.input())) {
      finish();
      steps = new FilterSteps(format, first, steps.orientation());
      uniform = false;
    }
    if (chain == null && steps.canBeSkipped()) {
      ready.add(frame);
      return;
    }
    try {
      retag(frame, steps.input().colour());
      if (chain == null) {
        String input =
            INPUT.formatted(format.size(), frame.format(), frame.colorspace(), frame.color_range());
        chain = FilterChain.video(input, steps.filters());
      }
      chain.send(frame, this::enqueue);
    } finally {
      avutil.av_frame_free(frame);
    }
  }

  /** Gives a frame colour tags that the filters accept. */
  private static void retag(AVFrame frame, Colour colour) {
    long flags = avutil.av_pix_fmt_desc_get(frame.format()).flags();
    // The rare matrices other than YCgCo are close to BT.2020's, which the scaler knows.
    boolean supported = colour.hasCommonMatrix() || colour.matrix() == avutil.AVCOL_SPC_YCGCO;
    int matrix = supported ? colour.matrix() : avutil.AVCOL_SPC_BT2020_NCL;
    frame.colorspace((flags & avutil.AV_PIX_FMT_FLAG_RGB) != 0 ? avutil.AVCOL_SPC_RGB : matrix);
    frame.color_primaries(colour.primaries()).color_trc(colour.transfer());
  }

  private void enqueue(AVFrame frame, Ratio timeBase) {
    frame.pts(Ffmpeg.toUs(frame.pts(), timeBase)).duration(Ffmpeg.toUs(frame.duration(), timeBase));
    ready.add(frame);
  }

  /** Flushes the frames that the filters still hold. */
  public void finish() {
    if (chain != null) {
      chain.send(null, this::enqueue);
      chain.close();
      chain = null;
    }
  }

  /** The next frame, which the caller frees; null if none is ready. */
  public @Nullable AVFrame receive() {
    return ready.poll();
  }

  /** Discards the buffered frames. More may be sent afterwards, as after a seek. */
  @Override
  public void close() {
    if (chain != null) {
      chain.close();
      chain = null;
    }
    ready.forEach(avutil::av_frame_free);
    ready.clear();
  }
}
