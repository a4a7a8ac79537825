package dev.streamfit.manifest.hls;

import java.util.List;

/** The {@code EXT-X-MEDIA} tags of one group of audio renditions in a master playlist. */
public record AudioGroup(HlsPlaylist playlist, String id) {
  private static final String TAG = "#EXT-X-MEDIA";

  /** An encoded rendition: its playlist, and its format. */
  public record Replacement(String url, int channels, int sampleRateHz) {}

  public static AudioGroup of(HlsPlaylist playlist, MasterPlaylist.Variant variant) {
    return new AudioGroup(playlist, variant.attributes().get("AUDIO"));
  }

  private List<Integer> lines() {
    return playlist.linesOf(TAG).stream()
        .filter(
            at ->
                playlist.attributes(at).get("TYPE").equalsIgnoreCase("AUDIO")
                    && playlist.attributes(at).get("GROUP-ID").equals(id))
        .toList();
  }

  /** The absolute URLs of the renditions that are fetched apart. */
  public List<String> urls() {
    return lines().stream()
        .map(at -> playlist.attributes(at).get("URI"))
        .filter(uri -> !uri.isEmpty())
        .map(playlist::resolve)
        .toList();
  }

  /** Whether it has renditions, and none of them is inside the variants. */
  public boolean isAllApart() {
    return !urls().isEmpty() && urls().size() == lines().size();
  }

  /**
   * Adds a group with the same names, languages and roles, and returns it.
   *
   * @param replacements one for each of {@link #urls}
   */
  public AudioGroup addCopy(String suffix, List<Replacement> replacements) {
    AudioGroup copy = new AudioGroup(playlist, id + suffix);
    while (!copy.lines().isEmpty()) {
      copy = new AudioGroup(playlist, copy.id + "+");
    }
    List<Integer> lines = lines();
    for (int index = 0; index < lines.size(); index++) {
      Replacement replacement = replacements.get(index);
      AttributeList attributes =
          playlist
              .attributes(lines.get(index))
              .without("STABLE-RENDITION-ID", "BIT-DEPTH")
              .withQuoted("GROUP-ID", copy.id)
              .withQuoted("URI", replacement.url())
              .withQuoted("CHANNELS", Integer.toString(replacement.channels()));
      if (!attributes.get("SAMPLE-RATE").isEmpty()) {
        attributes = attributes.with("SAMPLE-RATE", Integer.toString(replacement.sampleRateHz()));
      }
      playlist.append(TAG + ":" + attributes.text());
    }
    return copy;
  }

  /** A variant's attributes, with this as its group. */
  public AttributeList assignTo(AttributeList variant) {
    return variant.withQuoted("AUDIO", id);
  }

  /** Some players would fetch a group that no variant names. */
  public void removeIfUnused() {
    if (new MasterPlaylist(playlist)
        .variants().stream().noneMatch(variant -> of(playlist, variant).equals(this))) {
      lines().forEach(playlist::remove);
    }
  }
}
