package dev.streamfit.media;

import dev.streamfit.io.Languages;
import dev.streamfit.io.TextFiles;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionaryEntry;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * What a player's menu says of a track.
 *
 * @param language a BCP 47 tag; empty if it is not known
 * @param title as the file gives it, or empty
 * @param forced whether subtitles are meant to show even where the viewer has chosen none
 */
public record TrackLabel(String language, String title, boolean isDefault, boolean forced) {
  /** Longer titles fit no menu. */
  private static final int MAX_TITLE_CHARS = 100;

  public TrackLabel {
    String line = title.replaceAll("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\uFFFE\\uFFFF]+", " ").strip();
    title =
        line.codePoints()
            .limit(MAX_TITLE_CHARS)
            .mapToObj(Character::toString)
            .collect(java.util.stream.Collectors.joining());
  }

  /** From a stream's tags and disposition. */
  public static TrackLabel of(AVStream stream) {
    // MP4 calls a track's title its name.
    String title = tag(stream, "title").isEmpty() ? tag(stream, "name") : tag(stream, "title");
    return new TrackLabel(
        Languages.tagOf(tag(stream, "language")),
        title,
        (stream.disposition() & avformat.AV_DISPOSITION_DEFAULT) != 0,
        (stream.disposition() & avformat.AV_DISPOSITION_FORCED) != 0);
  }

  private static String tag(AVStream stream, String key) {
    AVDictionaryEntry entry = avutil.av_dict_get(stream.metadata(), key, null, 0);
    return Ffmpeg.isNull(entry) ? "" : TextFiles.decode(entry.value().getStringBytes());
  }

  /** Its title, or else its language's name, or else {@code fallback}. */
  public String name(String fallback) {
    if (!title.isEmpty()) {
      return title;
    }
    return language.isEmpty() ? fallback : Languages.nameOf(language);
  }
}
