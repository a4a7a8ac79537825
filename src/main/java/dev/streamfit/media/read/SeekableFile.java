package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.util.function.BooleanSupplier;

/**
 * A file that is read window by window.
 *
 * @param identity equal for equal bytes
 * @param idleReaders where a window's reader waits for the next window
 */
public record SeekableFile(
    Source bytes,
    String identity,
    SeekIndex seekIndex,
    IdleReaders idleReaders,
    BooleanSupplier cancelled)
    implements Source {
  public SeekableFile(Source bytes, String identity, IdleReaders idleReaders) {
    this(bytes, identity, SeekIndex.NONE, idleReaders, () -> false);
  }

  /** The same for a job that may be given up, also on the long way from a key frame. */
  public SeekableFile until(BooleanSupplier givenUp) {
    return new SeekableFile(bytes, identity, seekIndex, idleReaders, givenUp);
  }

  public SeekableFile with(SeekIndex found) {
    return new SeekableFile(
        bytes,
        found.entries().isEmpty() ? identity : identity + " scanned",
        found,
        idleReaders,
        cancelled);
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
