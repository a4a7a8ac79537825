package dev.streamfit.manifest;

import org.jspecify.annotations.Nullable;

/**
 * Bytes that a manifest refers to.
 *
 * @param url absolute
 * @param range null for the whole
 * @param keyUrl where the AES-128 key is; null if the bytes are clear
 * @param ivHex the initialisation vector; empty if the bytes are clear
 */
public record MediaResource(
    String url, @Nullable ByteRange range, @Nullable String keyUrl, String ivHex) {
  public static MediaResource clear(String url, @Nullable ByteRange range) {
    return new MediaResource(url, range, null, "");
  }
}
