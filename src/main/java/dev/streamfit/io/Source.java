package dev.streamfit.io;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;

/** Where the bytes of a video come from. FFmpeg sees only these bytes and opens nothing itself. */
public interface Source {
  /** The name by which messages refer to it. */
  String name();

  /**
   * Opens the bytes from their start. A {@link SeekableByteChannel} allows seeking, which an MP4
   * with its index at the end needs. The caller closes the channel.
   */
  ReadableByteChannel open() throws IOException;

  Access access();

  /** How often, and at what cost, a source can be read. */
  enum Access {
    /** Seekable and cheap: it may be read whole more than once. */
    LOCAL,
    /** Seekable, but each byte costs: it is sampled, never scanned. */
    REMOTE,
    /** Once, from start to end. */
    ONCE
  }

  /** A file, or a named pipe or device, which can be read only once. */
  static Source of(Path file) {
    return of(file.toString(), file);
  }

  /** A file that messages call by another name than its path. */
  static Source of(String name, Path file) {
    return new FileSource(name, file);
  }

  /** Bytes in memory, which are not copied. */
  static Source of(String name, byte[] bytes) {
    return new SuppliedSource(
        name, Access.LOCAL, () -> new BlockChannel(bytes.length, bytes.length, index -> bytes));
  }

  /** A stream, such as standard input. A read returns what has arrived, without waiting. */
  static Source of(String name, InputStream stream) {
    // Wrapped, since the channel of a bare FileInputStream claims to be seekable even on a pipe.
    return new SuppliedSource(
        name, Access.ONCE, () -> Channels.newChannel(new BufferedInputStream(stream)));
  }
}
