package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.TextRendition;
import dev.streamfit.manifest.VodPresentation.AudioRendition;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes the master playlist of a plain file. */
public final class VodMaster {
  private static final String SUBTITLES = "subtitles";

  private static final String DESCRIBES_SOUND =
      ",CHARACTERISTICS=\"public.accessibility.transcribes-spoken-dialog,public.accessibility.describes-music-and-sound\"";

  private final HlsPlaylist playlist = HlsPlaylist.emptyMaster();
  private final List<List<AudioRendition>> groups = new ArrayList<>();

  private VodMaster() {}

  /**
   * Players start with the first of the videos.
   *
   * @param sessionData values by their {@code DATA-ID}
   */
  public static HlsPlaylist write(
      List<VideoRendition> videos, List<TextRendition> texts, Map<String, String> sessionData) {
    VodMaster master = new VodMaster();
    master.playlist.append("#EXT-X-INDEPENDENT-SEGMENTS");
    sessionData.forEach(
        (id, value) ->
            master.playlist.append(
                "#EXT-X-SESSION-DATA:DATA-ID=" + quoted(id) + ",VALUE=" + quoted(value)));
    videos.stream()
        .map(VideoRendition::audio)
        .filter(VodMaster::isApart)
        .distinct()
        .forEach(master::addGroup);
    master.addSubtitles(texts);
    videos.forEach(video -> master.addVariant(video, !texts.isEmpty()));
    return master.playlist;
  }

  private static boolean isApart(List<AudioRendition> audio) {
    return !audio.isEmpty() && !audio.get(0).url().isEmpty();
  }

  private String groupId(List<AudioRendition> group) {
    return "sound-" + groups.indexOf(group);
  }

  private void addGroup(List<AudioRendition> group) {
    groups.add(group);
    Set<String> names = new HashSet<>();
    for (AudioRendition audio : group) {
      String media =
          media(
              "AUDIO",
              groupId(group),
              unique(audio.name(), names),
              audio.language(),
              audio.number() == 0);
      playlist.append(media + ",CHANNELS=\"" + audio.channels() + "\",URI=\"" + audio.url() + '"');
    }
  }

  private void addSubtitles(List<TextRendition> texts) {
    Set<String> names = new HashSet<>();
    boolean hasDefault = false;
    for (TextRendition text : texts) {
      String media =
          media(
              "SUBTITLES",
              SUBTITLES,
              unique(text.name(), names),
              text.language(),
              text.isDefault() && !hasDefault);
      playlist.append(
          media
              + (text.forced() ? ",FORCED=YES" : "")
              + (text.describesSound() ? DESCRIBES_SOUND : "")
              + ",URI=\""
              + text.playlistUrl()
              + '"');
      hasDefault |= text.isDefault();
    }
  }

  private static String media(
      String type, String group, String name, String language, boolean isDefault) {
    return "#EXT-X-MEDIA:TYPE="
        + type
        + ",GROUP-ID="
        + quoted(group)
        + ",NAME="
        + name
        + (language.isEmpty() ? "" : ",LANGUAGE=" + quoted(language))
        + ",DEFAULT="
        + (isDefault ? "YES" : "NO")
        + ",AUTOSELECT=YES";
  }

  /** Quoted. The names in a group have to differ (RFC 8216, 4.3.4.1.1). */
  private static String unique(String name, Set<String> taken) {
    String own = quoted(name);
    for (int number = 2; !taken.add(own); number++) {
      own = quoted(name + " " + number);
    }
    return own;
  }

  /** A quoted string has no escapes, and a player would replace a variable in it. */
  private static String quoted(String text) {
    return '"' + text.replaceAll("\\p{Cc}", " ").replace('"', '\'').replace("{$", "{ $") + '"';
  }

  private void addVariant(VideoRendition video, boolean hasSubtitles) {
    AttributeList attributes = new AttributeList("");
    Bandwidth bandwidth = video.bandwidth();
    if (isApart(video.audio())) {
      attributes = attributes.withQuoted("AUDIO", groupId(video.audio()));
      // A variant states the most that any of its tracks adds.
      bandwidth =
          bandwidth.plus(
              new Bandwidth(
                  video.audio().stream()
                      .mapToLong(audio -> audio.bandwidth().peakBitsPerSecond())
                      .max()
                      .orElseThrow(),
                  video.audio().stream()
                      .mapToLong(audio -> audio.bandwidth().meanBitsPerSecond())
                      .max()
                      .orElseThrow()));
    }
    attributes = hasSubtitles ? attributes.withQuoted("SUBTITLES", SUBTITLES) : attributes;
    List<String> codecs = video.audio().stream().map(AudioRendition::codec).distinct().toList();
    String stated =
        new AddedVariant(new AttributeList(""), List.of())
            .attributes(bandwidth, video.attributes(), codecs)
            .text();
    playlist.append(
        "#EXT-X-STREAM-INF:"
            + stated
            + (attributes.text().isEmpty() ? "" : "," + attributes.text()));
    playlist.append(video.url());
  }
}
