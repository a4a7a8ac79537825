package dev.streamfit.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;

/** Builds big-endian binary data. */
public final class ByteWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  public ByteWriter u8(int... values) {
    for (int value : values) {
      out.write(value);
    }
    return this;
  }

  public ByteWriter u16(int value) {
    return u8(value >> 8, value);
  }

  public ByteWriter u32(long value) {
    return u16((int) (value >> 16)).u16((int) value);
  }

  public ByteWriter u64(long value) {
    return u32(value >> 32).u32(value);
  }

  public ByteWriter zeros(int count) {
    return put(new byte[count]);
  }

  public ByteWriter text(String text) {
    return put(text.getBytes(ISO_8859_1));
  }

  public ByteWriter put(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  /** Appends an MP4 box. */
  public ByteWriter box(String type, ByteWriter content) {
    return u32(8L + content.size()).text(type).put(content.toArray());
  }

  public int size() {
    return out.size();
  }

  public byte[] toArray() {
    return out.toByteArray();
  }
}
