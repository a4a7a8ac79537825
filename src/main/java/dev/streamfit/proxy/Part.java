package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Bytes at an origin, named by the proxy's own paths so that a URL cannot point anywhere else.
 *
 * @param keyTarget where the AES-128 key is; empty if the bytes are clear
 */
record Part(String target, @Nullable ByteRange range, String keyTarget, String ivHex) {
  static Part whole(String target) {
    return new Part(target, null, "", "");
  }

  /** Empty unless both the bytes and their key are at an origin. */
  static Optional<Part> of(Resource resource, Links links) {
    Optional<String> key =
        resource.keyUrl() == null ? Optional.of("") : links.targetOf(resource.keyUrl());
    return key.flatMap(
        keyTarget ->
            links
                .targetOf(resource.url())
                .map(target -> new Part(target, resource.range(), keyTarget, resource.ivHex())));
  }

  /** Whether a segment exists, and all that it needs is at an origin. */
  static boolean canFetch(Segment segment, Links links) {
    return !segment.gap()
        && of(segment.media(), links).isPresent()
        && (segment.init() == null || of(segment.init(), links).isPresent());
  }

  /** Reads what {@link #encode} wrote, or fails with {@link IllegalArgumentException}. */
  static Part decode(String text) {
    String[] fields = new String(Base64.getUrlDecoder().decode(text), UTF_8).split(" ", -1);
    if (fields.length != 4) {
      throw new IllegalArgumentException("not a part");
    }
    return new Part(
        fields[0], fields[1].isEmpty() ? null : ByteRange.parse(fields[1]), fields[2], fields[3]);
  }

  String encode() {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(
            String.join(" ", target, Objects.toString(range, ""), keyTarget, ivHex)
                .getBytes(UTF_8));
  }

  Part at(String otherTarget) {
    return new Part(otherTarget, range, keyTarget, ivHex);
  }

  boolean isWholeAndClear() {
    return range == null && keyTarget.isEmpty();
  }
}
