package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;

/**
 * A file that is read window by window.
 *
 * @param identity equal for equal bytes
 * @param idleReaders where a window's reader waits for the next window
 */
public record SeekableFile(
    Source bytes, String identity, SeekIndex seekIndex, IdleReaders idleReaders) implements Source {
  public SeekableFile with(SeekIndex found) {
    return new SeekableFile(
        bytes, found.entries().isEmpty() ? identity : identity + " scanned", found, idleReaders);
  }

  @Override
  public String name() {
    return bytes.name();
  }

  @Override
  public ReadableByteChannel open() throws IOException {
    return bytes.open();
  }

  @Override
  public Access access() {
    return Access.REMOTE;
  }
}
