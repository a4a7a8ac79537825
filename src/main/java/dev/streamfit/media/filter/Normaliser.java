package dev.streamfit.media.filter;

import dev.streamfit.media.Colour;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * Makes decoded frames upright, progressive, standard-range 8-bit 4:2:0, all of the first frame's
 * size. Frames that are like that already pass untouched.
 */
public final class Normaliser implements AutoCloseable {
  private static final String TONE_MAP =
      "zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0,zscale=t=bt709:m=bt709:r=tv,format=yuv420p";

  /** A later picture whose shape is further from the first one's than this gets black bars. */
  private static final double MAX_STRETCH = 1.1;

  /** What decides the filters that a frame needs. */
  private record InputFormat(
      int width,
      int height,
      double shape,
      int format,
      Colour colour,
      boolean fullRange,
      boolean interlaced) {
    // Spelled out because a record's own equals takes 30 ms to link, at every start.
    boolean matches(InputFormat other) {
      return width == other.width
          && height == other.height
          && shape == other.shape
          && format == other.format
          && colour.matrix() == other.colour.matrix()
          && colour.transfer() == other.colour.transfer()
          && fullRange == other.fullRange
          && interlaced == other.interlaced;
    }
  }

  private final Orientation orientation;
  private final InputFormat firstInput;
  private final Size storedSize;
  private final Colour storedColour;
  private final Deque<AVFrame> ready = new ArrayDeque<>();
  private InputFormat input;
  private boolean uniform = true;
  private @Nullable FilterChain chain;

  public Normaliser(AVFrame first, Orientation orientation) {
    this.orientation = orientation;
    storedSize = new Size(first.width(), first.height());
    storedColour = Colour.of(first);
    firstInput = formatOf(first, storedColour.matrix(), false);
    input = firstInput;
  }

  public Size size() {
    return orientation.swapsSides()
        ? new Size(/* width= */ storedSize.height(), /* height= */ storedSize.width())
        : storedSize;
  }

  public Colour colour() {
    return storedColour.normalised();
  }

  public boolean isUniform() {
    return uniform;
  }

  /** Whether browsers show the stored pictures as they are, apart from their orientation. */
  public boolean isBrowserReady() {
    boolean eightBit420 =
        input.format == avutil.AV_PIX_FMT_YUV420P || input.format == avutil.AV_PIX_FMT_YUVJ420P;
    return eightBit420
        && !input.interlaced
        && !storedColour.isHighDynamicRange()
        && storedColour.hasCommonMatrix();
  }

  private static InputFormat formatOf(AVFrame frame, int assumedMatrix, boolean wasInterlaced) {
    // Mixed streams flip this flag often; the deinterlacer stays, and passes progressive frames.
    boolean interlaced = wasInterlaced || (frame.flags() & AVFrame.AV_FRAME_FLAG_INTERLACED) != 0;
    return new InputFormat(
        frame.width(),
        frame.height(),
        Ffmpeg.ratio(frame.sample_aspect_ratio(), Ratio.ONE).value()
            * frame.width()
            / frame.height(),
        frame.format(),
        Colour.of(frame, assumedMatrix),
        frame.color_range() == avutil.AVCOL_RANGE_JPEG,
        interlaced);
  }

  /** Takes over a frame whose {@code pts} is in microseconds. */
  public void send(AVFrame frame) {
    InputFormat now = formatOf(frame, colour().matrix(), input.interlaced);
    if (!now.matches(input)) {
      finish();
      input = now;
      uniform = false;
    }
    if (chain == null && needsNothing()) {
      ready.add(frame);
      return;
    }
    try {
      boolean rgb =
          (avutil.av_pix_fmt_desc_get(frame.format()).flags() & avutil.AV_PIX_FMT_FLAG_RGB) != 0;
      frame.colorspace(rgb ? avutil.AVCOL_SPC_RGB : inputMatrix());
      frame.color_primaries(input.colour.primaries()).color_trc(input.colour.transfer());
      if (chain == null) {
        chain = FilterChain.video(bufferArguments(frame), filters());
      }
      chain.send(frame);
      drain(chain);
    } finally {
      avutil.av_frame_free(frame);
    }
  }

  /** The rare matrices other than YCgCo are close to BT.2020's, which the scaler knows. */
  private int inputMatrix() {
    Colour from = input.colour;
    return from.hasCommonMatrix() || from.matrix() == avutil.AVCOL_SPC_YCGCO
        ? from.matrix()
        : avutil.AVCOL_SPC_BT2020_NCL;
  }

  private boolean needsNothing() {
    Colour wanted =
        new Colour(colour().matrix(), input.colour.primaries(), input.colour.transfer());
    return input.matches(
            new InputFormat(
                storedSize.width(),
                storedSize.height(),
                firstInput.shape,
                avutil.AV_PIX_FMT_YUV420P,
                wanted,
                false,
                false))
        && orientation == Orientation.UPRIGHT
        && !input.colour.isHighDynamicRange();
  }

  private static String bufferArguments(AVFrame frame) {
    return "video_size="
        + frame.width()
        + "x"
        + frame.height()
        + ":pix_fmt="
        + frame.format()
        + ":time_base=1/1000000:pixel_aspect=1/1:colorspace="
        + frame.colorspace()
        + ":range="
        + frame.color_range();
  }

  private String filters() {
    List<String> filters = new ArrayList<>();
    if (input.interlaced) {
      filters.add("bwdif=mode=send_frame:deint=interlaced");
    }
    if (input.colour.matrix() == avutil.AVCOL_SPC_YCGCO) {
      filters.add("crop=trunc(iw/2)*2:trunc(ih/2)*2,zscale=m=bt709");
    }
    if (input.colour.isHighDynamicRange()) {
      filters.add("scale=trunc(iw/2)*2:trunc(ih/2)*2," + TONE_MAP);
    }
    Size inner = innerSize();
    filters.add("scale=" + inner.width() + ":" + inner.height() + ":out_range=tv");
    filters.add(
        "format=pix_fmts=yuv420p:color_spaces="
            + avutil.av_color_space_name(colour().matrix()).getString());
    if (inner.pixels() < storedSize.pixels()) {
      // The pad filter makes even sizes only.
      filters.add(
          "pad=ceil("
              + storedSize.width()
              + "/2)*2:ceil("
              + storedSize.height()
              + "/2)*2:-1:-1,scale="
              + storedSize.width()
              + ":"
              + storedSize.height());
    }
    if (orientation != Orientation.UPRIGHT) {
      filters.add(orientation.filters());
    }
    return String.join(",", filters);
  }

  /** The part of the first frame's area that shows the present frames in their own shape. */
  private Size innerSize() {
    double stretch = input.shape / firstInput.shape;
    if (stretch > MAX_STRETCH) {
      return new Size(storedSize.width(), Math.max(1, (int) (storedSize.height() / stretch) & ~1));
    }
    return stretch < 1 / MAX_STRETCH
        ? new Size(Math.max(1, (int) (storedSize.width() * stretch) & ~1), storedSize.height())
        : storedSize;
  }

  private void drain(FilterChain from) {
    for (AVFrame frame = from.receive(); frame != null; frame = from.receive()) {
      ready.add(
          frame
              .pts(Ffmpeg.toUs(frame.pts(), from.outputTimeBase()))
              .duration(Ffmpeg.toUs(frame.duration(), from.outputTimeBase())));
    }
  }

  /** Releases the frames that the filters still hold. */
  public void finish() {
    if (chain != null) {
      try (FilterChain ending = chain) {
        chain = null;
        ending.send(null);
        drain(ending);
      }
    }
  }

  public @Nullable AVFrame receive() {
    return ready.poll();
  }

  /** Drops whatever is held. More frames may follow, as after a seek. */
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
