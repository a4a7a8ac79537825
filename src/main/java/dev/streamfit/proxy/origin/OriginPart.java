package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.proxy.http.CannotAdapt;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Bytes at an origin, named by the proxy's own paths so that a URL cannot point anywhere else.
 *
 * @param keyTarget where the AES-128 key is; empty if the bytes are clear
 */
public record OriginPart(String target, @Nullable ByteRange range, String keyTarget, String ivHex) {
  public static OriginPart whole(String target) {
    return new OriginPart(target, null, "", "");
  }

  /** Empty unless both the bytes and their key are at an origin. */
  static Optional<OriginPart> of(MediaResource resource, UrlMapper links) {
    Optional<String> target = links.targetOf(resource.url());
    Optional<String> key =
        resource.keyUrl() == null ? Optional.of("") : links.targetOf(resource.keyUrl());
    return target.isEmpty()
        ? Optional.empty()
        : key.map(found -> new OriginPart(target.get(), resource.range(), found, resource.ivHex()));
  }

  /** As {@link #of}, but refuses to adapt what is on another host. */
  public static OriginPart require(MediaResource resource, UrlMapper links) {
    return of(resource, links).orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
  }

  /** Whether a segment exists, and all that it needs is at an origin. */
  public static boolean canFetch(ManifestSegment segment, UrlMapper links) {
    return !segment.gap()
        && of(segment.media(), links).isPresent()
        && (segment.init() == null || of(segment.init(), links).isPresent());
  }

  /** Reads what {@link #encode} wrote, or fails with {@link IllegalArgumentException}. */
  public static OriginPart decode(String text) {
    String[] fields = new String(Base64.getUrlDecoder().decode(text), UTF_8).split(" ", -1);
    if (fields.length != 4) {
      throw new IllegalArgumentException("not a part");
    }
    return new OriginPart(
        fields[0], fields[1].isEmpty() ? null : ByteRange.parse(fields[1]), fields[2], fields[3]);
  }

  public String encode() {
    String fields = String.join(" ", target, Objects.toString(range, ""), keyTarget, ivHex);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(fields.getBytes(UTF_8));
  }

  public OriginPart at(String otherTarget) {
    return new OriginPart(otherTarget, range, keyTarget, ivHex);
  }

  public boolean isWholeAndClear() {
    return range == null && keyTarget.isEmpty();
  }
}
