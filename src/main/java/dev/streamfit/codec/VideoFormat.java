package dev.streamfit.codec;

import dev.streamfit.media.Colour;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.nio.ByteBuffer;

/**
 * What a container's header says of a coded video.
 *
 * @param codec FFmpeg's name for it
 * @param extradata the parameter sets; empty if they are only in band
 * @param reorderFrames how many frames are decoded before the first is shown
 */
public record VideoFormat(
    String codec,
    Size size,
    Ratio pixelAspect,
    Ratio frameRate,
    Colour colour,
    ParameterSets parameterSets,
    ByteBuffer extradata,
    int reorderFrames) {

  /** Where the parameter sets go. */
  public enum ParameterSets {
    /** In the container's header, as MP4 and Matroska want. */
    GLOBAL,
    /** Before each key frame, as MPEG-TS and segments want. */
    IN_BAND,
    /** In both places, which lets the picture size change. */
    BOTH
  }
}
