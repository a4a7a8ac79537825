package dev.streamfit.release;

import dev.streamfit.proxy.Rig;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** An answer that is in the recorded cache. */
record CacheEntry(Link link, String contentType, String sha256) {
  static CacheEntry of(Link link, Rig.Answer answer) throws NoSuchAlgorithmException {
    byte[] digest = MessageDigest.getInstance("SHA-256").digest(answer.ok().body());
    return new CacheEntry(link, answer.header("Content-Type"), HexFormat.of().formatHex(digest));
  }
}
