package dev.streamfit.proxy.request;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to adapt one of an origin's segments. It travels in the segment's URL.
 *
 * @param previous the segments before it, earliest first, where its rendition needs them
 * @param index where the file's segment index is, if the segment is found by its number in that
 */
public record SegmentSpec(
    OriginPart media,
    @Nullable OriginPart init,
    List<OriginPart> previous,
    @Nullable ByteRange index,
    long number,
    long durationUs,
    boolean last) {

  static final String MEDIA = "sf_part";
  private static final String INIT = "sf_init";
  private static final String PREVIOUS = "sf_prev";
  private static final String INDEX = "sf_index";
  private static final String NUMBER = "sf_n";
  private static final String DURATION = "sf_us";
  private static final String LAST = "sf_last";

  public static SegmentSpec of(
      OriginPart media, @Nullable OriginPart init, @Nullable ByteRange index) {
    return new SegmentSpec(media, init, List.of(), index, 0, 0, false);
  }

  public static SegmentSpec read(Request request) {

    String number = request.has(INDEX) ? Request.INDEX_NUMBER : NUMBER;
    OriginPart media = request.find(MEDIA, OriginPart::decode).orElse(OriginPart.whole(""));
    return new SegmentSpec(
        media.at(request.originTarget()),
        request.find(INIT, OriginPart::decode).orElse(null),
        request.find(PREVIOUS, SegmentSpec::decodeParts).orElse(List.of()),
        request.find(INDEX, ByteRange::parse).orElse(null),
        request.find(number, Long::parseLong).orElse(0L),
        request.find(DURATION, Long::parseLong).orElse(0L),
        request.has(LAST));
  }

  /** The rendition that a request names, if that is of separate sound. */
  public static Optional<SoundRendition> soundOf(Request request) {
    return request.find(ResourceKind.RENDITION, SoundRendition::parse).flatMap(sound -> sound);
  }

  /** The parameters that ask for a segment or an init segment of separate sound. */
  public static Map<String, String> parameters(ResourceKind kind, SoundRendition sound) {
    return new TreeMap<>(
        Map.of(
            Request.KIND,
            kind.name().toLowerCase(Locale.ROOT),
            ResourceKind.RENDITION,
            sound.toString()));
  }

  private static List<OriginPart> decodeParts(String text) {
    return Stream.of(text.split("[*]", Rendition.MAX_PREDECESSORS))
        .map(OriginPart::decode)
        .toList();
  }

  /** Adds this to a URL's parameters, and returns them. The media's target is the URL itself. */
  public Map<String, String> addTo(Map<String, String> parameters) {
    if (!media.isWholeAndClear()) {
      parameters.put(MEDIA, media.at("").encode());
    }
    if (init != null) {
      parameters.put(INIT, init.encode());
    }
    if (!previous.isEmpty()) {
      parameters.put(
          PREVIOUS, previous.stream().map(OriginPart::encode).collect(Collectors.joining("*")));
    }
    if (index != null) {
      parameters.put(INDEX, index.toString());
    }
    if (durationUs > 0) {
      parameters.put(NUMBER, Long.toString(number));
      parameters.put(DURATION, Long.toString(durationUs));
    }
    if (last) {
      parameters.put(LAST, "1");
    }
    return parameters;
  }
}
