package dev.streamfit.media.filter;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * The ordered steps that normalise a picture: fields, crop, tone map, alpha, scale. Each gives
 * FFmpeg filters, or none if it has nothing to do.
 *
 * @param first the format of the video's first frame, which sets the output's size and matrix
 */
record FilterSteps(PictureFormat input, PictureFormat first, Orientation orientation) {
  /** To linear light with reference white at 203 cd/m², then down to BT.709. */
  private static final String TONE_MAP =
      "zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0,zscale=t=bt709:m=bt709:r=tv,format=yuv420p";

  /** Chosen: a change of aspect ratio up to this factor is stretched; more gets black bars. */
  private static final double MAX_STRETCH = 1.1;

  /** The filters in order, as FFmpeg parses them. */
  String filters() {
    // Alpha needs no filter of its own: the conversion to 4:2:0 in scale() discards it.
    return Stream.of(fields(), crop(), colourMatrix(), toneMap(), scale(), orientation.filters)
        .filter(step -> !step.isEmpty())
        .collect(Collectors.joining(","));
  }

  /** Whether the input is normalised already. */
  boolean canBeSkipped() {
    return input.hasGeometryOf(first)
        && input.pixelFormat() == avutil.AV_PIX_FMT_YUV420P
        && input.colour().matrix() == first.colour().normalised().matrix()
        && !input.colour().isHighDynamicRange()
        && !input.fullRange()
        && !input.interlaced()
        && orientation == Orientation.UPRIGHT;
  }

  private String fields() {
    return input.interlaced() ? "bwdif=mode=send_frame:deint=interlaced" : "";
  }

  /** To the even sides that zscale needs. A {@link Crop} needs no filter, and is done already. */
  private String crop() {
    return isYcgco() ? "crop=trunc(iw/2)*2:trunc(ih/2)*2" : "";
  }

  /** The scale filter converts the other matrices, but not YCgCo. */
  private String colourMatrix() {
    return isYcgco() ? "zscale=m=bt709" : "";
  }

  private boolean isYcgco() {
    return input.colour().matrix() == avutil.AVCOL_SPC_YCGCO;
  }

  private String toneMap() {
    boolean hdr = input.colour().isHighDynamicRange();
    return hdr ? "scale=trunc(iw/2)*2:trunc(ih/2)*2," + TONE_MAP : "";
  }

  /** To the first frame's size, in limited-range 8-bit 4:2:0. */
  private String scale() {
    int width = first.size().width();
    int height = first.size().height();
    double stretch = input.displayAspect() / first.displayAspect();
    int innerWidth = stretch < 1 / MAX_STRETCH ? Math.max(1, (int) (width * stretch) & ~1) : width;
    int innerHeight = stretch > MAX_STRETCH ? Math.max(1, (int) (height / stretch) & ~1) : height;
    String matrix = avutil.av_color_space_name(first.colour().normalised().matrix()).getString();
    String filters = "scale=%1$s:%2$s:out_range=tv,format=pix_fmts=yuv420p:color_spaces=%3$s";
    if (innerWidth < width || innerHeight < height) {
      // The pad filter makes even sizes only, so an odd size is scaled once more.
      filters += ",pad=ceil(%4$s/2)*2:ceil(%5$s/2)*2:-1:-1,scale=%4$s:%5$s";
    }
    return filters.formatted(innerWidth, innerHeight, matrix, width, height);
  }
}
