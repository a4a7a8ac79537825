package dev.streamfit.media.write;

import dev.streamfit.media.Container;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Times;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.bytedeco.ffmpeg.avformat.AVChapter;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVDictionaryEntry;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** The tags and chapters of a source, and what each container can keep of them. */
public final class ContainerMetadata {
  /** Tags that describe the old encoding, and would be untrue of the new one. */
  private static final Pattern ENCODING_TAGS =
      Pattern.compile(
          "major_brand|minor_version|compatible_brands|encoder.*|software|handler_name|vendor_id"
              + "|(duration|bps|number_of_frames|number_of_bytes|source_id|_statistics_\\w+)(-\\w+)?"
              + "|.*(uid|umid|_ul)|timecode|rotate|alpha_mode|variant_bitrate|itunsmpb|id3v2_priv.*|metadatacreator"
              + "|has[a-z]+|canseektoend|(data|video|audio)size|last(keyframe)?(timestamp|location)");

  /** What MP4 has a place of its own for. */
  private static final Pattern STANDARD_MP4_TAGS =
      Pattern.compile(
          "title|artist|album_artist|composer|album|date|comment|genre|copyright|grouping|lyrics"
              + "|description|synopsis|show|episode_id|episode_sort|season_number|network|keywords"
              + "|media_type|hd_video|track|disc|location(-\\w+)?|creation_time");

  private static final int BYTES_PER_TAG = 32;
  private static final int BYTES_PER_CHAPTER = 48;
  private static final int CHAPTER_TRACK_BYTES = 700;

  private final Demuxer source;
  private final Container container;

  public ContainerMetadata(Demuxer source, Container container) {
    this.source = source;
    this.container = container;
  }

  /** The entries that say something about the content, by their keys in lower case. */
  private static Map<String, AVDictionaryEntry> tags(@Nullable AVDictionary from) {
    Map<String, AVDictionaryEntry> tags = new LinkedHashMap<>();
    for (AVDictionaryEntry entry = avutil.av_dict_iterate(from, null);
        !Ffmpeg.isNull(entry);
        entry = avutil.av_dict_iterate(from, entry)) {
      String key = entry.key().getString(StandardCharsets.UTF_8).toLowerCase(Locale.ROOT);
      if (!ENCODING_TAGS.matcher(key).matches() && entry.value().get() != 0) {
        tags.put(key, entry);
      }
    }
    return tags;
  }

  private Map<String, AVDictionaryEntry> fileTags() {
    return tags(source.raw().metadata());
  }

  private Map<String, AVDictionaryEntry> trackTags(Track track) {
    Map<String, AVDictionaryEntry> tags = tags(source.stream(track.index()).metadata());
    tags.remove("creation_time");
    // MP4 calls a track's title its name.
    AVDictionaryEntry name = tags.remove("name");
    if (name != null) {
      tags.putIfAbsent("title", name);
    }
    return tags;
  }

  private boolean holdsChapters() {
    return container == Container.MP4 || container == Container.MKV;
  }

  private boolean holdsFileTag(String key) {
    return container != Container.TS || key.equals("title");
  }

  private boolean holdsTrackTag(String key) {
    return container == Container.MKV
        || key.equals("language")
        || (key.equals("title") && container != Container.TS);
  }

  /** A track as a message calls it. */
  public String describe(Track track) {
    AVDictionaryEntry language = trackTags(track).get("language");
    String spoken = language == null ? "und" : language.value().getString(StandardCharsets.UTF_8);
    String kind =
        switch (track.type()) {
          case VIDEO -> " video";
          case AUDIO -> " audio";
          case SUBTITLE -> " subtitles";
          case COVER_ART -> " cover art";
          case ATTACHMENT -> " attachment";
          case OTHER -> "";
        };
    AVDictionaryEntry file = trackTags(track).get("filename");
    String what =
        track.type() == Track.Type.ATTACHMENT && file != null
            ? file.value().getString(StandardCharsets.UTF_8)
            : track.codec();
    return "track "
        + track.index()
        + " ("
        + what
        + kind
        + (spoken.equals("und") ? "" : ", " + spoken)
        + ")";
  }

  /** A sentence for each kind of label that is lost when these tracks go out. */
  public List<String> describeLosses(List<Track> kept) {
    Set<String> keys = new LinkedHashSet<>();
    fileTags().keySet().stream().filter(key -> !holdsFileTag(key)).forEach(keys::add);
    for (Track track : kept) {
      trackTags(track).keySet().stream()
          .filter(key -> !holdsTrackTag(key))
          .forEach(key -> keys.add("a track's " + key));
    }
    List<String> sentences = new ArrayList<>();
    if (source.chapterCount() > 0 && !holdsChapters()) {
      sentences.add("the chapters were left out: the container cannot hold them");
    }
    if (!keys.isEmpty()) {
      sentences.add(
          "metadata was left out, since the container cannot hold it: " + String.join(", ", keys));
    }
    return sentences;
  }

  /** About how much the labels, and the set-up data of the tracks beside the video, add. */
  public long bytes(List<Track> kept) {
    if (container == Container.TS) {
      return 0;
    }
    long bytes = bytes(fileTags());
    for (Track track : kept) {
      boolean sizeable = track.type() == Track.Type.ATTACHMENT || container == Container.MKV;
      bytes +=
          sizeable
              ? source.stream(track.index()).codecpar().extradata_size()
                  + bytes(trackTags(track)) / 2
              : 0;
    }
    int chapters = holdsChapters() ? source.chapterCount() : 0;
    for (int index = 0; index < chapters; index++) {
      bytes += BYTES_PER_CHAPTER + bytes(tags(source.raw().chapters(index).metadata()));
    }
    return bytes + (chapters > 0 && container == Container.MP4 ? CHAPTER_TRACK_BYTES : 0);
  }

  private static long bytes(Map<String, AVDictionaryEntry> tags) {
    long bytes = 0;
    for (Map.Entry<String, AVDictionaryEntry> tag : tags.entrySet()) {
      bytes += BYTES_PER_TAG + tag.getKey().length() + BytePointer.strlen(tag.getValue().value());
    }
    return bytes;
  }

  /** Whether an MP4 needs its form of metadata that takes any key, and that fewer players show. */
  boolean needsMetadataTags() {
    return container.muxerName().equals("mp4")
        && !fileTags().keySet().stream().allMatch(STANDARD_MP4_TAGS.asMatchPredicate());
  }

  void copyTo(Track track, AVStream to) {
    to.disposition(source.stream(track.index()).disposition());
    to.metadata(dictionary(trackTags(track), this::holdsTrackTag));
  }

  /** Copies the file's tags, and its chapters with {@code originUs} as their zero. */
  void copyTo(AVFormatContext to, long originUs) {
    to.metadata(dictionary(fileTags(), this::holdsFileTag));
    int count = holdsChapters() ? source.chapterCount() : 0;
    if (count == 0) {
      return;
    }
    // The output context frees all of this.
    to.chapters(new PointerPointer<>(avutil.av_calloc(count, Long.BYTES)));
    for (int index = 0; index < count; index++) {
      AVChapter from = source.raw().chapters(index);
      Ratio tick = Ffmpeg.ratio(from.time_base(), Ratio.ONE);
      long startUs = Math.max(0, Ffmpeg.toUs(from.start(), tick) - originUs);
      long endUs =
          from.end() == avutil.AV_NOPTS_VALUE
              ? startUs
              : Math.max(startUs, Ffmpeg.toUs(from.end(), tick) - originUs);
      AVChapter chapter = new AVChapter(avutil.av_mallocz(Loader.sizeof(AVChapter.class)));
      chapter
          .id(index + 1L)
          .start(startUs)
          .end(endUs)
          .metadata(dictionary(tags(from.metadata()), key -> true));
      Ffmpeg.set(chapter.time_base(), new Ratio(1, (int) Times.US_PER_SECOND));
      to.chapters(index, chapter).nb_chapters(index + 1);
    }
  }

  /** The values are copied as bytes, since old files use other encodings than UTF-8. */
  private static AVDictionary dictionary(
      Map<String, AVDictionaryEntry> tags, Predicate<String> held) {
    AVDictionary copy = new AVDictionary(null);
    tags.forEach(
        (key, entry) -> {
          if (held.test(key)) {
            try (BytePointer title = new BytePointer("title")) {
              avutil.av_dict_set(copy, key.equals("title") ? title : entry.key(), entry.value(), 0);
            }
          }
        });
    return copy;
  }
}
