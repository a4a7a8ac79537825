package dev.streamfit.manifest.hls;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The variants of an HLS master playlist, and the edits that add and remove some. */
public record MasterPlaylist(HlsPlaylist playlist) {
  private static final String VARIANT = "#EXT-X-STREAM-INF";
  private static final Pattern VIDEO_CODEC =
      Pattern.compile("(?i)(avc[13]|hvc1|hev1|dvh[1e]|dva[1v]|av01|vp0?[89]|mp4v|vvc1).*");

  /** One variant. Its URL is absolute. */
  public record Variant(int line, int urlLine, String url, AttributeList attributes) {
    public long peakBitsPerSecond() {
      return attributes.number("BANDWIDTH");
    }

    /** Its mean rate if it declares one, and otherwise its peak. */
    public long meanBitsPerSecond() {
      long mean = attributes.number("AVERAGE-BANDWIDTH");
      return mean > 0 ? mean : peakBitsPerSecond();
    }

    public Optional<Size> size() {
      return VideoAttributes.parseSize(attributes.get("RESOLUTION"));
    }

    /** Whether it has video, as far as its attributes tell. */
    public boolean mayHaveVideo() {
      return codecs().isEmpty()
          || !attributes.get("RESOLUTION").isEmpty()
          || codecs().stream().anyMatch(VIDEO_CODEC.asMatchPredicate());
    }

    /** 0 if it declares none. */
    double framesPerSecond() {
      return attributes.decimal("FRAME-RATE");
    }

    boolean isHdr() {
      return attributes.get("VIDEO-RANGE").matches("(?i)PQ|HLG");
    }

    /** The four-character codes of its codecs, by which players group variants into families. */
    public List<String> codecFamilies() {
      return codecs().stream()
          .map(codec -> codec.substring(0, Math.min(4, codec.length())))
          .sorted()
          .toList();
    }

    /** Whether it says that its parameter sets are in its segments. */
    public boolean isAvc3() {
      return codecFamilies().contains("avc3");
    }

    /** Whether it is H.264 in standard dynamic range, as far as its attributes tell. */
    public boolean mayBeH264() {
      return mayHaveVideo()
          && !isHdr()
          && codecs().stream()
              .filter(VIDEO_CODEC.asMatchPredicate())
              .allMatch(codec -> codec.matches("(?i)avc.*"));
    }

    /** The codecs of everything but the video. */
    public List<String> otherCodecs() {
      return codecs().stream().filter(VIDEO_CODEC.asMatchPredicate().negate()).toList();
    }

    private List<String> codecs() {
      return Stream.of(attributes.get("CODECS").split(",", -1))
          .map(String::strip)
          .filter(codec -> !codec.isEmpty())
          .toList();
    }
  }

  public List<Variant> variants() {
    List<Variant> variants = new ArrayList<>();
    int tagLine = -1;
    for (int at = 0; at < playlist.size(); at++) {
      if (playlist.tag(at).equals(VARIANT)) {
        tagLine = at;
      } else if (tagLine >= 0 && playlist.isUrl(at)) {
        String url = playlist.resolve(playlist.line(at));
        variants.add(new Variant(tagLine, at, url, playlist.attributes(tagLine)));
        tagLine = -1;
      }
    }
    return variants;
  }

  /** The playlists of a variant's separate audio renditions. */
  public List<String> audioUrls(Variant variant) {
    return AudioGroup.of(playlist, variant).urls();
  }

  /** Points a variant at another playlist. */
  public void redirect(Variant variant, String url) {
    playlist.set(variant.urlLine(), url);
  }

  /** Declares a variant's H.264 as {@code avc3} in the High profile, keeping the level. */
  public void markAvc3(Variant variant) {
    String codecs = variant.attributes().get("CODECS");
    if (!codecs.isEmpty()) {
      String avc3 = codecs.replaceAll("avc[13]\\.\\p{XDigit}{4}(?=\\p{XDigit}{2})", "avc3.6400");
      playlist.set(variant.line(), variant.attributes().withQuoted("CODECS", avc3));
    }
  }

  public void remove(Variant variant) {
    playlist.remove(variant.line());
    playlist.remove(variant.urlLine());
  }

  /**
   * Adds a variant at the end, where it does not change which one players start with.
   *
   * @param inherited the attributes of the variant that it is made from, whose groups it shares
   */
  public void add(
      AttributeList inherited,
      String url,
      Bandwidth bandwidth,
      VideoAttributes video,
      List<String> otherCodecs) {
    List<Variant> others = variants().stream().filter(Variant::mayHaveVideo).toList();
    AddedVariant added = new AddedVariant(inherited, others);
    playlist.append(VARIANT + ":" + added.attributes(bandwidth, video, otherCodecs).text());
    playlist.append(url);
  }
}
