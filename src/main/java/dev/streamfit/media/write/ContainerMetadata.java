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
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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
public record ContainerMetadata(Demuxer source, Container container) {
  /** Tags that describe the old encoding, and would be untrue of the new one. */
  private static final Pattern ENCODING_TAGS =
      Pattern.compile(
          "major_brand|minor_version|compatible_brands|encoder.*|software|handler_name|vendor_id"
              + "|(duration|bps|number_of_frames|number_of_bytes|source_id|_statistics_\\w+)(-\\w+)?"
              + "|.*(uid|umid|_ul)|timecode|rotate|alpha_mode|variant_bitrate|itunsmpb|id3v2_priv.*|metadatacreator"
              + "|has[a-z]+|canseektoend|(data|video|audio)size|last(keyframe)?(timestamp|location)");

  /** The keys for which MP4 has standard atoms. */
  private static final Pattern STANDARD_MP4_TAGS =
      Pattern.compile(
          "title|artist|album_artist|composer|album|date|comment|genre|copyright|grouping|lyrics"
              + "|description|synopsis|show|episode_id|episode_sort|season_number|network|keywords"
              + "|media_type|hd_video|track|disc|location(-\\w+)?|creation_time");

  // Rough container overheads, so that a size target leaves room for the metadata.
  private static final int BYTES_PER_TAG = 32;
  private static final int BYTES_PER_CHAPTER = 48;
  private static final int CHAPTER_TRACK_BYTES = 700;

  /**
   * What becomes of some metadata in a container.
   *
   * @param bytes about how much it adds, with the tracks' codec configuration
   */
  public record Footprint(long bytes, List<String> lostKeys, boolean losesChapters) {
    public Footprint plus(Footprint other) {
      return new Footprint(
          bytes + other.bytes,
          Stream.concat(lostKeys.stream(), other.lostKeys.stream()).distinct().toList(),
          losesChapters || other.losesChapters);
    }

    /** A sentence for each kind of loss. */
    public List<String> describeLosses() {
      List<String> sentences = new ArrayList<>();
      if (losesChapters) {
        sentences.add("the chapters were left out: the container cannot hold them");
      }
      if (!lostKeys.isEmpty()) {
        sentences.add(
            "metadata was left out, since the container cannot hold it: "
                + String.join(", ", lostKeys));
      }
      return sentences;
    }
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

  /** Names a track for a message, such as {@code track 2 (aac audio, eng)}. */
  public String describe(Track track) {
    String language = trackTag(track, "language", "und");
    String kind =
        switch (track.type()) {
          case VIDEO -> " video";
          case AUDIO -> " audio";
          case SUBTITLE -> " subtitles";
          case COVER_ART -> " cover art";
          case ATTACHMENT -> " attachment";
          case OTHER -> "";
        };
    boolean attached = track.type() == Track.Type.ATTACHMENT;
    String what = (attached ? trackTag(track, "filename", track.codec()) : track.codec()) + kind;
    String details = language.equals("und") ? what : what + ", " + language;
    return "track " + track.index() + " (" + details + ")";
  }

  private String trackTag(Track track, String key, String fallback) {
    AVDictionaryEntry entry = trackTags(track).get(key);
    return entry == null ? fallback : entry.value().getString(StandardCharsets.UTF_8);
  }

  /** Of the file's tags and chapters. */
  public Footprint footprint() {
    long bytes = container == Container.TS ? 0 : bytes(fileTags());
    int chapters = holdsChapters() ? source.chapterCount() : 0;
    for (int index = 0; index < chapters; index++) {
      bytes += BYTES_PER_CHAPTER + bytes(tags(source.raw().chapters(index).metadata()));
    }
    return new Footprint(
        bytes + (chapters > 0 && container == Container.MP4 ? CHAPTER_TRACK_BYTES : 0),
        fileTags().keySet().stream().filter(key -> !holdsFileTag(key)).toList(),
        chapters < source.chapterCount());
  }

  /** Of a track's tags. */
  public Footprint footprint(Track track) {
    Map<String, AVDictionaryEntry> tags = trackTags(track);
    boolean sizeable =
        container == Container.MKV
            || (container != Container.TS && track.type() == Track.Type.ATTACHMENT);
    return new Footprint(
        sizeable ? source.stream(track.index()).codecpar().extradata_size() + bytes(tags) / 2 : 0,
        tags.keySet().stream()
            .filter(key -> !holdsTrackTag(key))
            .map(key -> "a track's " + key)
            .toList(),
        false);
  }

  private static long bytes(Map<String, AVDictionaryEntry> tags) {
    long bytes = 0;
    for (Map.Entry<String, AVDictionaryEntry> tag : tags.entrySet()) {
      bytes += BYTES_PER_TAG + tag.getKey().length() + BytePointer.strlen(tag.getValue().value());
    }
    return bytes;
  }

  /** Whether an MP4 needs {@code use_metadata_tags}, which takes any key but fewer players show. */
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
      Ratio timeBase = Ffmpeg.ratio(from.time_base(), Ratio.ONE);
      long startUs = Math.max(0, Ffmpeg.toUs(from.start(), timeBase) - originUs);
      long endUs =
          from.end() == avutil.AV_NOPTS_VALUE
              ? startUs
              : Math.max(startUs, Ffmpeg.toUs(from.end(), timeBase) - originUs);
      AVChapter chapter = new AVChapter(avutil.av_mallocz(Loader.sizeof(AVChapter.class)));
      chapter.id(index + 1L).start(startUs).end(endUs);
      chapter.metadata(dictionary(tags(from.metadata()), key -> true));
      Ffmpeg.set(chapter.time_base(), new Ratio(1, (int) Times.US_PER_SECOND));
      to.chapters(index, chapter).nb_chapters(index + 1);
    }
  }

  /** The values are copied as bytes, since old files use other encodings than UTF-8. */
  private static AVDictionary dictionary(
      Map<String, AVDictionaryEntry> tags, Predicate<String> held) {
    AVDictionary copy = new AVDictionary(null);
    try (BytePointer title = new BytePointer("title")) {
      for (Map.Entry<String, AVDictionaryEntry> tag : tags.entrySet()) {
        BytePointer key = tag.getKey().equals("title") ? title : tag.getValue().key();
        if (held.test(tag.getKey())) {
          avutil.av_dict_set(copy, key, tag.getValue().value(), 0);
        }
      }
    }
    return copy;
  }
}
