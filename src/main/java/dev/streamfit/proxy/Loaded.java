package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Film;
import dev.streamfit.proxy.segment.Mp4Cut;
import dev.streamfit.proxy.segment.OriginCut;
import dev.streamfit.proxy.segment.Place;
import dev.streamfit.proxy.segment.Rendition;
import dev.streamfit.proxy.segment.TsCut;
import dev.streamfit.proxy.segment.WebmCut;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A part that an origin has granted a viewer, with its key if it has one. */
record Loaded(Part part, Fetched stored, @Nullable Fetched key) {
  private static final int KEY_BYTES = 16;

  static Loaded fetch(Fetcher fetcher, Viewer viewer, Part part) {
    Fetched stored = fetcher.fetch(viewer, part.target(), part.range());
    // Some packagers let a file's last range end one byte late.
    if (part.range() != null
        && stored.totalBytes() >= 0
        && part.range().end() > stored.totalBytes() + 1) {
      throw Bodies.shorter(Request.parse(part.target()).name());
    }
    return new Loaded(
        part,
        stored,
        part.keyTarget().isEmpty() ? null : fetcher.fetch(viewer, part.keyTarget(), null));
  }

  String name() {
    return Request.parse(part.target()).name();
  }

  /** Equal for equal clear bytes under the same key. */
  String digest() {
    return key == null
        ? stored.digest()
        : Digests.ofParts(stored.digest(), key.digest(), part.ivHex());
  }

  byte[] clear() {
    return cipher(Cipher.DECRYPT_MODE, stored.bytes());
  }

  /** Other bytes, encrypted as these were, so that the playlist's keys stay right. */
  byte[] likewiseEncrypted(byte[] bytes) {
    return cipher(Cipher.ENCRYPT_MODE, bytes);
  }

  private byte[] cipher(int mode, byte[] bytes) {
    if (key == null) {
      return bytes;
    }
    if (key.bytes().length != KEY_BYTES) {
      throw new StreamfitException(Kind.BAD_INPUT, name() + ": its key does not have 16 bytes");
    }
    try {
      Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
      cipher.init(
          mode,
          new SecretKeySpec(key.bytes(), "AES"),
          new IvParameterSpec(HexFormat.of().parseHex(part.ivHex())));
      return cipher.doFinal(bytes);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new StreamfitException(
          Kind.BAD_INPUT, name() + ": cannot be decrypted with its key", e);
    }
  }

  /** Of an init segment: the one that a rendition has in its place. */
  byte[] initFor(Rendition rendition, AvcConfig config) {
    return WebmCut.recognises(clear())
        ? Film.videoInit(rendition, config)
        : Mp4Cut.init(name(), clear(), rendition, config);
  }

  /**
   * Opens it as a segment: WebM or fragmented MP4 if it has an init segment that is, else MPEG-TS.
   */
  OriginCut open(@Nullable Loaded init, Place place) {
    byte[] bytes = clear();
    if (init != null && WebmCut.recognises(init.clear())) {
      return new WebmCut(name(), init.clear(), bytes, place);
    }
    if (init != null && !TsCut.recognises(init.clear())) {
      return new Mp4Cut(
          name(), init.clear(), bytes, part.range() == null ? 0 : part.range().offset(), place);
    }
    if (init != null || !TsCut.recognises(bytes)) {
      throw new StreamfitException(
          Kind.UNSUPPORTED, name() + ": is neither self-contained MPEG-TS nor fragmented MP4");
    }
    return new TsCut(name(), bytes, place);
  }
}
