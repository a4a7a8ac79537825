package dev.streamfit.manifest.hls;

import dev.streamfit.io.Failures;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The segments of an HLS media playlist, and the edits that point them elsewhere. */
public final class MediaPlaylist {
  private static final int NO_LINE = -1;

  private final HlsPlaylist playlist;
  private final List<ManifestSegment> segments = new ArrayList<>();
  private final List<Lines> lines = new ArrayList<>();
  private AttributeList key = new AttributeList("METHOD=NONE");
  private boolean protectedByDrm;

  private record Lines(int url, int range, int map) {}

  public MediaPlaylist(HlsPlaylist playlist) {
    this.playlist = playlist;
    long number = 0;
    long durationUs = 0;
    int rangeLine = NO_LINE;
    int mapLine = NO_LINE;
    long nextOffset = 0;
    MediaResource init = null;
    boolean continuous = false;
    boolean gap = false;
    for (int at = 0; at < playlist.size(); at++) {
      try {
        switch (playlist.tag(at)) {
          case "#EXT-X-MEDIA-SEQUENCE" -> number = Long.parseLong(playlist.value(at).strip());
          case "#EXTINF" -> durationUs = durationUs(playlist.value(at));
          case "#EXT-X-BYTERANGE" -> rangeLine = at;
          case "#EXT-X-DISCONTINUITY" -> continuous = false;
          case "#EXT-X-GAP" -> gap = true;
          case "#EXT-X-KEY" -> readKey(playlist.attributes(at));
          case "#EXT-X-MAP" -> {
            mapLine = at;
            AttributeList map = playlist.attributes(at);
            init = resource(map.get("URI"), range(map.get("BYTERANGE"), 0), 0);
          }
          default -> {}
        }
        if (playlist.isUrl(at)) {
          ByteRange range =
              range(rangeLine == NO_LINE ? "" : playlist.value(rangeLine), nextOffset);
          nextOffset = range == null ? 0 : range.end();
          MediaResource media = resource(playlist.line(at), range, number);
          segments.add(
              new ManifestSegment(media, init, number, durationUs, continuous && !gap, gap));
          lines.add(new Lines(at, rangeLine, mapLine));
          number++;
          rangeLine = NO_LINE;
          continuous = !gap;
          gap = false;
        }
      } catch (IllegalArgumentException e) {
        throw Failures.badInput(
            playlist.name(), "line " + (at + 1) + ": not a valid number or byte range", e);
      }
    }
  }

  /** Writes the playlist of a plain file. */
  public static String write(VodPresentation file, IntFunction<String> segmentUrl) {
    return write(file, "", segmentUrl);
  }

  /** The same for fragmented MP4, unless {@code initUrl} is empty. */
  public static String write(VodPresentation file, String initUrl, IntFunction<String> segmentUrl) {
    StringBuilder text =
        new StringBuilder(
            "#EXTM3U\n#EXT-X-VERSION:"
                + (initUrl.isEmpty() ? 3 : 6)
                + "\n#EXT-X-PLAYLIST-TYPE:VOD\n");
    long targetSeconds = (long) Math.ceil(Times.seconds(file.longestUs()));
    text.append("#EXT-X-MEDIA-SEQUENCE:0\n#EXT-X-TARGETDURATION:" + targetSeconds + "\n");
    text.append(initUrl.isEmpty() ? "" : "#EXT-X-MAP:URI=\"" + initUrl + "\"\n");
    for (int segment = 0; segment < file.segmentCount(); segment++) {
      String seconds = VodPresentation.seconds(file.durationUs(segment));
      text.append("#EXTINF:" + seconds + ",\n" + segmentUrl.apply(segment) + "\n");
    }
    return text.append("#EXT-X-ENDLIST\n").toString();
  }

  /** A packager that follows its locale writes {@code 3,003,} for 3.003 s and no title. */
  private static long durationUs(String value) {
    String seconds = value.strip().replaceFirst("^(\\d+),(\\d+),", "$1.$2,");
    return Times.micros(Double.parseDouble(seconds.replaceFirst("(?s),.*", "")));
  }

  private void readKey(AttributeList tag) {
    String method = tag.get("METHOD").toUpperCase(Locale.ROOT);
    boolean plainKey = tag.get("KEYFORMAT").isEmpty() || tag.get("KEYFORMAT").equals("identity");
    if (method.equals("NONE") || (method.equals("AES-128") && plainKey)) {
      key = tag;
    } else {
      protectedByDrm = true;
    }
  }

  private MediaResource resource(String reference, @Nullable ByteRange range, long number) {
    String url = playlist.resolve(reference);
    if (key.get("METHOD").equalsIgnoreCase("NONE")) {
      return MediaResource.clear(url, range);
    }
    String given = key.get("IV").replaceFirst("^0[xX]", "");
    // RFC 8216, 5.2: without an IV, the media sequence number serves as one.
    String iv = given.isEmpty() ? Long.toHexString(number) : given;
    String paddedIv = "0".repeat(Math.max(0, 32 - iv.length())) + iv;
    return new MediaResource(url, range, playlist.resolve(key.get("URI")), paddedIv);
  }

  private static @Nullable ByteRange range(String text, long defaultOffset) {
    if (text.isBlank()) {
      return null;
    }
    String[] parts = text.strip().split("@", 2);
    return new ByteRange(
        parts.length == 2 ? Long.parseLong(parts[1]) : defaultOffset, Long.parseLong(parts[0]));
  }

  public List<ManifestSegment> segments() {
    return List.copyOf(segments);
  }

  public boolean isLive() {
    return !playlist.has("#EXT-X-ENDLIST");
  }

  /** Why the segments cannot be replaced, if they cannot. */
  public Optional<PassThroughReason> passThroughReason() {
    if (protectedByDrm) {
      return Optional.of(PassThroughReason.DRM);
    }
    if (playlist.has("#EXT-X-PART-INF") || playlist.has("#EXT-X-PART")) {
      return Optional.of(PassThroughReason.LOW_LATENCY);
    }
    return playlist.has("#EXT-X-I-FRAMES-ONLY")
        ? Optional.of(PassThroughReason.TRICK_PLAY)
        : Optional.empty();
  }

  /**
   * Points segments at whole resources.
   *
   * @param urls for each segment, its new URL, or empty to leave it
   * @param initUrl the new URL for the init segment of a segment that has moved
   */
  public void redirect(List<String> urls, Function<MediaResource, String> initUrl, long kbps) {
    Set<Integer> movedMaps = new HashSet<>();
    for (int index = 0; index < segments.size(); index++) {
      Lines at = lines.get(index);
      ByteRange range = segments.get(index).media().range();
      MediaResource init = segments.get(index).init();
      if (urls.get(index).isEmpty()) {
        if (range != null) {
          // The range that an implicit offset followed may be gone.
          playlist.set(at.range(), "#EXT-X-BYTERANGE:" + range.length() + "@" + range.offset());
        }
        continue;
      }
      playlist.set(at.url(), urls.get(index));
      if (range != null) {
        playlist.remove(at.range());
      }
      if (init != null && movedMaps.add(at.map())) {
        AttributeList map = playlist.attributes(at.map()).without("BYTERANGE");
        playlist.set(at.map(), map.withQuoted("URI", initUrl.apply(init)));
      }
    }
    for (int at : playlist.linesOf("#EXT-X-BITRATE")) {
      if (playlist.value(at).matches("\\d{1,9}") && Long.parseLong(playlist.value(at)) > kbps) {
        playlist.set(at, "#EXT-X-BITRATE:" + kbps);
      }
    }
    for (int at : playlist.linesOf("#EXT-X-SERVER-CONTROL")) {
      // A delta update leaves out the keys and offsets that each new URL is built from.
      AttributeList rest = playlist.attributes(at).without("CAN-SKIP-UNTIL", "CAN-SKIP-DATERANGES");
      playlist.set(at, rest);
      if (rest.text().isEmpty()) {
        playlist.remove(at);
      }
    }
  }
}
