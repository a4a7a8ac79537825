package dev.streamfit.media;

import dev.streamfit.io.Failures;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import org.bytedeco.ffmpeg.avformat.AVOutputFormat;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;

/** The containers that streamfit writes. */
public enum Container {
  /** With its index first, which needs a file. */
  MP4("mp4"),
  /** MP4 that can be played while it is written. */
  FRAGMENTED_MP4("mp4"),
  MKV("matroska"),
  TS("mpegts");

  // Not all that FFmpeg can store, but what players expect to find there.
  private static final Set<String> IN_MP4 =
      Set.of("aac", "mp3", "ac3", "eac3", "opus", "flac", "alac", "mov_text");
  private static final Set<String> AUDIO_IN_TS =
      Set.of("aac", "aac_latm", "mp2", "mp3", "ac3", "eac3", "opus", "dts");
  private static final Set<String> SUBTITLES_IN_TS = Set.of("dvb_subtitle", "dvb_teletext");

  /** Matroska has names for these, but FFmpeg cannot write them there. */
  private static final Set<String> REAL_AUDIO = Set.of("cook", "sipr", "atrac3", "ra_288");

  /** Below this, MP3 is MPEG-2.5, for which MP4 has no name. */
  private static final int MIN_MP3_HZ_IN_MP4 = 16_000;

  private final String muxerName;

  Container(String muxerName) {
    this.muxerName = muxerName;
  }

  /** The one that a file's extension names. */
  public static Container of(Path file) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
      case ".mp4", ".m4v", ".mov" -> MP4;
      case ".mkv" -> MKV;
      case ".ts" -> TS;
      default -> throw Failures.usage(file + ": the output's name must end in .mp4, .mkv or .ts");
    };
  }

  public String muxerName() {
    return muxerName;
  }

  /** Whether it can hold text subtitles. */
  public boolean holdsText() {
    return this == MP4 || this == MKV;
  }

  /** Whether an audio, subtitle or attachment track can be copied into it. */
  public boolean holds(Track track) {
    if (!track.isUsableAudio() && track.type() != Track.Type.SUBTITLE) {
      return this == MKV && track.type() == Track.Type.ATTACHMENT;
    }
    boolean inMp4 =
        IN_MP4.contains(track.codec())
            && !(track.codec().equals("mp3") && track.sampleRateHz() < MIN_MP3_HZ_IN_MP4);
    return switch (this) {
      case MP4 -> inMp4;
      case FRAGMENTED_MP4 -> track.type() == Track.Type.AUDIO && inMp4;
      case TS -> (track.isUsableAudio() ? AUDIO_IN_TS : SUBTITLES_IN_TS).contains(track.codec());
      case MKV -> {
        var codec = avcodec.avcodec_descriptor_get_by_name(track.codec());
        AVOutputFormat format = avformat.av_guess_format(muxerName, null, null);
        yield !Ffmpeg.isNull(codec)
            && !REAL_AUDIO.contains(track.codec())
            && avformat.avformat_query_codec(format, codec.id(), 0) == 1;
      }
    };
  }
}
