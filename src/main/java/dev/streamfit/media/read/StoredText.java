package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import dev.streamfit.io.TextFiles;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.TimeWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * What a text subtitle track holds for a window of time.
 *
 * @param header the script's styles, if the events are ASS
 * @param events all that show in the window, and perhaps some more
 */
public record StoredText(Markup markup, String header, List<Event> events) {
  /** Chosen: far above dialogue, and a bound on memory where signs are animated frame by frame. */
  private static final int MAX_WINDOW_BYTES = 8_000_000;

  /** How the events' text is written. */
  public enum Markup {
    /** With tags in angle brackets, as SubRip and WebVTT have them. */
    TAGS,
    /** As Matroska stores ASS: eight fields, then the text. */
    ASS
  }

  /** One subtitle, on the source's clock. A duration that is not stated is 0. */
  public record Event(long startUs, long durationUs, String text) {}

  /** Whether a track's codec is one that FFmpeg does not know, so that only its header can tell. */
  public static boolean isUnknown(Track track) {
    return track.type() == Track.Type.SUBTITLE && track.codec().equals("data");
  }

  /**
   * Whether a track is WebVTT as mkvmerge stores it, under a codec id that FFmpeg does not know.
   */
  public static boolean isWebVtt(Source source, Track track) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return TextFiles.decode(StoredFrames.extradata(demuxer, track)).startsWith("WEBVTT");
    }
  }

  public static StoredText read(Source source, Track track, TimeWindow window) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      boolean tagged =
          isUnknown(track) || Set.of("subrip", "srt", "text", "webvtt").contains(track.codec());
      if (tagged) {
        return new StoredText(
            Markup.TAGS,
            "",
            events(
                source,
                demuxer,
                track,
                window,
                packet -> TextFiles.decode(StoredFrames.coded(packet).data())));
      }
      try (Decoder decoder = new Decoder(demuxer, track, 1)) {
        // FFmpeg's decoders all write ASS. Text that is not UTF-8 is ours to decode.
        decoder.raw().sub_charenc_mode(AVCodecContext.FF_SUB_CHARENC_MODE_IGNORE);
        return new StoredText(
            Markup.ASS,
            text(decoder.raw().subtitle_header()),
            events(source, demuxer, track, window, packet -> decode(decoder, packet)));
      }
    }
  }

  private static List<Event> events(
      Source source,
      Demuxer demuxer,
      Track track,
      TimeWindow window,
      Function<Packet, String> text) {
    List<Event> events = new ArrayList<>();
    AtomicLong bytes = new AtomicLong();
    SubtitlePackets.forEach(
        source,
        demuxer,
        track,
        window,
        packet -> {
          if (packet.timeUs() != Packet.NO_TIME
              && bytes.addAndGet(packet.sizeBytes()) <= MAX_WINDOW_BYTES) {
            events.add(new Event(packet.timeUs(), packet.durationUs(), text.apply(packet)));
          }
        });
    return events;
  }

  private static String decode(Decoder decoder, Packet packet) {
    try (AVSubtitle subtitle = new AVSubtitle()) {
      if (!decoder.decode(packet, subtitle)) {
        return "";
      }
      try {
        return subtitle.num_rects() == 0 ? "" : text(subtitle.rects(0).ass());
      } finally {
        avcodec.avsubtitle_free(subtitle);
      }
    }
  }

  private static String text(@Nullable BytePointer text) {
    return text == null || text.isNull() ? "" : TextFiles.decode(text.getStringBytes());
  }
}
