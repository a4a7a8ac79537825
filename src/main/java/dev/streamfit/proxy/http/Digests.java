package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** SHA-256, cut to 128 bits and written in hex, for cache keys and entity tags. */
public final class Digests {
  public static final int HEX_CHARS = 32;

  private Digests() {}

  public static MessageDigest start() {
    return DigestUtils.getSha256Digest();
  }

  public static String finish(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest(), 0, HEX_CHARS / 2);
  }

  public static String of(byte[] bytes) {
    return finish(DigestUtils.updateDigest(start(), bytes));
  }

  public static String ofParts(Object... parts) {
    return of(
        Stream.of(parts).map(String::valueOf).collect(Collectors.joining("\n")).getBytes(UTF_8));
  }
}
