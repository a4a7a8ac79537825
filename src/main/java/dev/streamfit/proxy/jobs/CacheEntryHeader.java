package dev.streamfit.proxy.jobs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.proxy.http.Digests;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.security.DigestInputStream;
import java.security.MessageDigest;

/** The start of a cache entry: four lines of ASCII, which the body follows. */
public record CacheEntryHeader(String contentType, String adaptation, String bodyDigest) {
  private static final String VERSION = "streamfit-cache 1";
  private static final int MAX_HEADER_BYTES = 4096;

  byte[] toBytes() {
    return String.join("\n", VERSION, contentType, adaptation, bodyDigest, "").getBytes(ISO_8859_1);
  }

  public int bodyOffset() {
    return toBytes().length;
  }

  /** Reads the whole file: entries are not forced to disk, so a power cut may truncate one. */
  static CacheEntryHeader readAndVerify(FileChannel file) throws IOException {
    InputStream in = Channels.newInputStream(file);
    String[] lines = new String(in.readNBytes(MAX_HEADER_BYTES), ISO_8859_1).split("\n", 5);
    if (lines.length < 5 || !lines[0].equals(VERSION)) {
      throw new IOException("not a cache entry");
    }
    CacheEntryHeader header = new CacheEntryHeader(lines[1], lines[2], lines[3]);
    file.position(header.bodyOffset());
    MessageDigest digest = Digests.start();
    new DigestInputStream(in, digest).transferTo(OutputStream.nullOutputStream());
    if (!Digests.finish(digest).equals(header.bodyDigest)) {
      throw new IOException("a damaged cache entry");
    }
    return header;
  }
}
