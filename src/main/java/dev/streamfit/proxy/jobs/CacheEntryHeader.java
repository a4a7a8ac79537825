package dev.streamfit.proxy.jobs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.proxy.http.Digests;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.security.DigestInputStream;
import java.security.MessageDigest;

/** The head of a cache entry: four lines of ASCII, after which comes the body. */
public record CacheEntryHeader(
    String contentType, String adaptation, String bodyDigest, long bodyOffset, long bodyBytes) {
  private static final String VERSION = "streamfit-cache 1";
  private static final int MAX_HEADER_BYTES = 4096;

  byte[] toBytes() {
    return (String.join("\n", VERSION, contentType, adaptation, bodyDigest) + "\n")
        .getBytes(ISO_8859_1);
  }

  /**
   * Reads the whole file. Entries are not forced to disk, so a power cut may have left a part of
   * one.
   */
  static CacheEntryHeader readAndVerify(FileChannel file) throws IOException {
    String start =
        new String(Channels.newInputStream(file).readNBytes(MAX_HEADER_BYTES), ISO_8859_1);
    String[] lines = start.split("\n", 5);
    if (lines.length < 5 || !lines[0].equals(VERSION)) {
      throw new IOException("not a cache entry");
    }
    int offset = start.length() - lines[4].length();
    MessageDigest digest = Digests.start();
    long length =
        new DigestInputStream(Channels.newInputStream(file.position(offset)), digest)
            .transferTo(OutputStream.nullOutputStream());
    if (!Digests.finish(digest).equals(lines[3])) {
      throw new IOException("a damaged cache entry");
    }
    return new CacheEntryHeader(lines[1], lines[2], lines[3], offset, length);
  }
}
