package dev.streamfit.media;

import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * One track of a source.
 *
 * @param codec FFmpeg's name for it, such as {@code aac}
 * @param bitsPerSecond what the container declares, or 0
 * @param channels 0 unless it is audio
 */
public record Track(
    int index, Type type, String codec, long bitsPerSecond, int channels, int sampleRateHz) {
  private static final int TIMECODE = 't' | 'm' << 8 | 'c' << 16 | 'd' << 24;

  /** What a track carries. */
  public enum Type {
    VIDEO,
    AUDIO,
    SUBTITLE,
    COVER_ART,
    /** An embedded file, such as a font for the subtitles. */
    ATTACHMENT,
    OTHER
  }

  public static Type typeOf(AVStream stream) {
    boolean cover = (stream.disposition() & avformat.AV_DISPOSITION_ATTACHED_PIC) != 0;
    return switch (stream.codecpar().codec_type()) {
      case avutil.AVMEDIA_TYPE_VIDEO -> cover ? Type.COVER_ART : Type.VIDEO;
      case avutil.AVMEDIA_TYPE_AUDIO -> Type.AUDIO;
      case avutil.AVMEDIA_TYPE_SUBTITLE -> Type.SUBTITLE;
      case avutil.AVMEDIA_TYPE_ATTACHMENT -> Type.ATTACHMENT;
      default -> Type.OTHER;
    };
  }

  public static Track of(AVStream stream) {
    AVCodecParameters codec = stream.codecpar();
    String name =
        codec.codec_id() == avcodec.AV_CODEC_ID_NONE
            ? (codec.codec_tag() == TIMECODE ? "timecode" : "data")
            : avcodec.avcodec_get_name(codec.codec_id()).getString();
    return new Track(
        stream.index(),
        typeOf(stream),
        name,
        codec.bit_rate(),
        codec.ch_layout().nb_channels(),
        codec.sample_rate());
  }

  /** Whether it is audio of a known format. A broadcast lists tracks that it never sends. */
  public boolean isUsableAudio() {
    return type == Type.AUDIO && channels > 0 && sampleRateHz > 0;
  }

  /** Whether FFmpeg has a decoder for it. */
  public boolean isDecodable() {
    var descriptor = avcodec.avcodec_descriptor_get_by_name(codec);
    return !Ffmpeg.isNull(descriptor)
        && !Ffmpeg.isNull(avcodec.avcodec_find_decoder(descriptor.id()));
  }

  /** Whether it is text subtitles, as opposed to bitmaps. */
  public boolean isText() {
    return type == Type.SUBTITLE
        && isDecodable()
        && (avcodec.avcodec_descriptor_get_by_name(codec).props() & avcodec.AV_CODEC_PROP_TEXT_SUB)
            != 0;
  }
}
