package dev.streamfit.transcode.settings;

import dev.streamfit.codec.VideoCodec;
import dev.streamfit.codec.x264.X264Codec;

/** The codecs that a plan can name. */
public enum OutputCodec {
  H264;

  public VideoCodec implementation() {
    return switch (this) {
      case H264 -> new X264Codec();
    };
  }
}
