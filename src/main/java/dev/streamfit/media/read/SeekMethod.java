package dev.streamfit.media.read;

import org.bytedeco.ffmpeg.global.avformat;

/** How a container is entered in the middle. */
public enum SeekMethod {
  /** Its reader finds any time, with or without an index in view. */
  BUILT_IN,
  /** Only through an index. Without one, each seek reads all that comes before. */
  BY_INDEX,
  /** At any byte. A time is found by bisection, as long as the clock never jumps. */
  BY_CLOCK,
  /** Not at all: its frames have no times, or each is drawn over the last. */
  NONE;

  public static SeekMethod of(Demuxer demuxer) {
    return switch (demuxer.formatName()) {
      case "mov", "asf", "ogg", "nut", "mxf", "yuv4mpegpipe", "dv", "rm", "wtv" -> BUILT_IN;
      case "mpegts", "mpeg" -> BY_CLOCK;
      case "gif", "apng" -> NONE;
      default ->
          (demuxer.raw().iformat().flags() & avformat.AVFMT_NOTIMESTAMPS) == 0 ? BY_INDEX : NONE;
    };
  }
}
