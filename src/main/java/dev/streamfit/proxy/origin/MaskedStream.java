package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/** A body with its secrets masked. It holds back only what may turn out to be the start of one. */
final class MaskedStream extends InputStream {
  private static final int CHUNK_BYTES = 65_536;

  private final InputStream source;
  private final Secrets secrets;
  private final byte[] chunk = new byte[CHUNK_BYTES];
  private ByteArrayInputStream ready = new ByteArrayInputStream(new byte[0]);
  private String context = "";
  private String held = "";
  private boolean ended;

  MaskedStream(InputStream source, Secrets secrets) {
    this.source = source;
    this.secrets = secrets;
  }

  @Override
  public int read() throws IOException {
    fill();
    return ready.read();
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    fill();
    return ready.read(into, offset, length);
  }

  private void fill() throws IOException {
    while (ready.available() == 0 && !ended) {
      int count = source.read(chunk);
      ended = count < 0;
      String text = context + held + new String(chunk, 0, Math.max(0, count), ISO_8859_1);
      int end =
          Math.max(context.length(), text.length() - (ended ? 0 : secrets.partialMatchChars(text)));
      ready =
          new ByteArrayInputStream(
              secrets.mask(text, ended).substring(context.length(), end).getBytes(ISO_8859_1));
      // Enough to find again a secret whose end is held.
      context =
          text.substring(Math.max(0, end - secrets.longestChars() - Secrets.CONTEXT_CHARS), end);
      held = text.substring(end);
    }
  }
}
