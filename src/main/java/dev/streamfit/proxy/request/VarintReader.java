package dev.streamfit.proxy.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.util.Base64;

/** Reads what a {@link VarintWriter} wrote, or fails with {@link IllegalArgumentException}. */
public final class VarintReader {
  private final ByteArrayInputStream bytes;

  public VarintReader(String base64) {
    bytes = new ByteArrayInputStream(Base64.getUrlDecoder().decode(base64));
  }

  long number() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && bytes.available() > 0; shift += 7) {
      int next = bytes.read();
      value |= (next & 0x7fL) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new IllegalArgumentException("a number is cut short or too long");
  }

  /** A number from 0 to {@code max}. */
  public int upTo(int max) {
    long value = number();
    if (value < 0 || value > max) {
      throw new IllegalArgumentException("a number is out of range");
    }
    return (int) value;
  }

  long signed() {
    long value = number();
    return value >>> 1 ^ -(value & 1);
  }

  public String text() {
    byte[] encoded = new byte[upTo(bytes.available() - 1)];
    bytes.readNBytes(encoded, 0, encoded.length);
    return new String(encoded, UTF_8);
  }
}
