package dev.streamfit.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads text however it was saved: with or without a byte-order mark, as UTF-8, 16 or 32. */
public final class TextFiles {
  public static final int MAX_BYTES = 64_000_000;

  private TextFiles() {}

  public static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw Failures.unsupported(file.toString(), "text files may be 64 MB at most");
      }
      return decode(bytes);
    } catch (IOException e) {
      throw StreamfitException.reading(file.toString(), e);
    }
  }

  /** The text without its byte-order mark. What is not valid Unicode is read as Windows-1252. */
  public static String decode(byte[] bytes) {
    String text;
    try {
      text = unicodeCharsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUnicode) {
      text = new String(bytes, Charset.forName("windows-1252"));
    }
    return text.replaceFirst("^\uFEFF+", "");
  }

  /** The form of Unicode that the first bytes suggest; UTF-8 if they suggest none. */
  public static Charset unicodeCharsetOf(byte[] bytes) {
    if (bytes.length < 4) {
      return StandardCharsets.UTF_8;
    }
    if (bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
      return StandardCharsets.UTF_16LE;
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return StandardCharsets.UTF_16BE;
    }
    return StandardCharsets.UTF_8;
  }
}
