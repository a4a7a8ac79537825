package dev.streamfit.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names for content. */
public final class Digests {
  public static final int HEX_CHARS = 32;

  private Digests() {}

  public static MessageDigest start() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String finish(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest(), 0, HEX_CHARS / 2);
  }

  public static String of(byte[] bytes) {
    MessageDigest digest = start();
    digest.update(bytes);
    return finish(digest);
  }

  public static String ofParts(Object... parts) {
    return of(
        Stream.of(parts).map(String::valueOf).collect(Collectors.joining("\n")).getBytes(UTF_8));
  }
}
