package dev.streamfit.media.filter;

import dev.streamfit.media.Colour;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/** The properties of a decoded frame that decide which filters it needs. */
record PictureFormat(
    Size size,
    double displayAspect,
    int pixelFormat,
    Colour colour,
    boolean fullRange,
    boolean interlaced) {
  static PictureFormat of(AVFrame frame, int assumedMatrix, boolean wasInterlaced) {
    double pixelAspect = Ffmpeg.ratio(frame.sample_aspect_ratio(), Ratio.ONE).value();
    // Mixed streams flip this flag often; the deinterlacer stays, and passes progressive frames.
    boolean interlaced = wasInterlaced || (frame.flags() & AVFrame.AV_FRAME_FLAG_INTERLACED) != 0;
    return new PictureFormat(
        new Size(frame.width(), frame.height()),
        pixelAspect * frame.width() / frame.height(),
        frame.format(),
        Colour.of(frame, assumedMatrix),
        frame.color_range() == avutil.AVCOL_RANGE_JPEG,
        interlaced);
  }

  /** Spelled out because a record's own {@code equals} takes 30 ms to link, at every start. */
  boolean matches(PictureFormat other) {
    return hasGeometryOf(other)
        && pixelFormat == other.pixelFormat
        && colour.matrix() == other.colour.matrix()
        && colour.transfer() == other.colour.transfer()
        && fullRange == other.fullRange
        && interlaced == other.interlaced;
  }

  boolean hasGeometryOf(PictureFormat other) {
    return size.width() == other.size.width()
        && size.height() == other.size.height()
        && displayAspect == other.displayAspect;
  }
}
