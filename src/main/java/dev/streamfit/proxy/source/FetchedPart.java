package dev.streamfit.proxy.source;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.source.Mp4Segment;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.packaging.source.SoundSegment;
import dev.streamfit.packaging.source.TsSegment;
import dev.streamfit.packaging.source.WebmSegment;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.BodyReader;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.SegmentSpec;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A segment or init segment as fetched for one viewer, with its AES-128 key if it has one. */
public record FetchedPart(
    OriginPart part, FetchedResource resource, @Nullable FetchedResource key) {
  private static final int KEY_BYTES = 16;

  public static FetchedPart fetch(RequestContext context, OriginPart part) {
    FetchedResource resource = context.fetch(part.target(), part.range());
    long totalBytes = resource.totalBytes();
    // Some packagers let a file's last range end one byte late.
    if (part.range() != null && totalBytes >= 0 && part.range().end() > totalBytes + 1) {
      throw BodyReader.shorterThanDeclared(Request.parse(part.target()).name());
    }
    String keyTarget = part.keyTarget();
    return new FetchedPart(
        part, resource, keyTarget.isEmpty() ? null : context.fetch(keyTarget, null));
  }

  /**
   * A segment's predecessors. A live origin may have dropped one, which costs only the segment's
   * first frames.
   */
  public static List<FetchedPart> fetchPrevious(RequestContext context, SegmentSpec spec) {
    return spec.previous().stream().flatMap(part -> fetchIfPresent(context, part)).toList();
  }

  private static Stream<FetchedPart> fetchIfPresent(RequestContext context, OriginPart part) {
    try {
      return Stream.of(fetch(context, part));
    } catch (HttpFailure e) {
      return Stream.empty();
    }
  }

  public String name() {
    return Request.parse(part.target()).name();
  }

  /** Equal for equal clear bytes under the same key. */
  public String digest() {
    return key == null
        ? resource.digest()
        : Digests.ofParts(resource.digest(), key.digest(), part.ivHex());
  }

  public byte[] decrypted() {
    return cipher(Cipher.DECRYPT_MODE, resource.bytes());
  }

  /** Encrypts other bytes with this part's key and IV, so that the playlist's keys stay valid. */
  public byte[] encrypt(byte[] bytes) {
    return cipher(Cipher.ENCRYPT_MODE, bytes);
  }

  private byte[] cipher(int mode, byte[] bytes) {
    if (key == null) {
      return bytes;
    }
    if (key.bytes().length != KEY_BYTES) {
      throw Failures.badInput(name(), "its key does not have 16 bytes");
    }
    try {
      Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
      cipher.init(
          mode,
          new SecretKeySpec(key.bytes(), "AES"),
          new IvParameterSpec(HexFormat.of().parseHex(part.ivHex())));
      return cipher.doFinal(bytes);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw Failures.badInput(name(), "cannot be decrypted with its key", e);
    }
  }

  /** A rendition's replacement for this init segment. */
  public byte[] initFor(Rendition rendition, CodecConfig config) {
    return WebmSegment.recognises(decrypted())
        ? SegmentedFile.videoInit(rendition, config)
        : Mp4Segment.init(name(), decrypted(), rendition, config);
  }

  /** Opens it as a segment of separate sound. */
  public SoundSegment openSound(@Nullable FetchedPart init, PlaylistPosition position) {
    return SoundSegment.open(
        name(), init == null ? null : init.decrypted(), decrypted(), fileOffset(), position);
  }

  private long fileOffset() {
    return part.range() == null ? 0 : part.range().offset();
  }

  /** Opens it as a segment without its neighbours. */
  public OriginSegment openAlone(@Nullable FetchedPart init, long durationUs) {
    return open(init, PlaylistPosition.alone(durationUs));
  }

  /** Opens it as WebM or fragmented MP4, going by its init segment, or else as MPEG-TS. */
  public OriginSegment open(@Nullable FetchedPart init, PlaylistPosition position) {
    byte[] bytes = decrypted();
    if (init != null && WebmSegment.recognises(init.decrypted())) {
      return new WebmSegment(name(), init.decrypted(), bytes, position);
    }
    if (init != null && !TsSegment.recognises(init.decrypted())) {
      return new Mp4Segment(name(), init.decrypted(), bytes, fileOffset(), position);
    }
    if (init != null || !TsSegment.recognises(bytes)) {
      throw Failures.unsupported(name(), "is neither self-contained MPEG-TS nor fragmented MP4");
    }
    return new TsSegment(name(), bytes, position);
  }
}
