package dev.streamfit.proxy.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Base64;

/** Writes numbers in as few bytes as they need (LEB128), and texts behind their lengths. */
public final class VarintWriter {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  public VarintWriter number(long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes.write((int) rest | 0x80);
    }
    bytes.write((int) rest);
    return this;
  }

  /** For a number that may be negative. */
  VarintWriter signed(long value) {
    return number(value << 1 ^ value >> 63);
  }

  public VarintWriter text(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    number(encoded.length).bytes.writeBytes(encoded);
    return this;
  }

  /** In unpadded base64url. */
  @Override
  public String toString() {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.toByteArray());
  }
}
