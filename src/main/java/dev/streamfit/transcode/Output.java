package dev.streamfit.transcode;

import dev.streamfit.media.Container;
import dev.streamfit.media.write.Muxer;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where a transcode goes: a file or a stream, which messages call {@code name}. */
public record Output(
    String name, Container container, @Nullable Path file, @Nullable OutputStream stream) {
  /**
   * A file in the container of its extension. It appears, or is replaced, only when it is whole.
   */
  public static Output of(Path file) {
    return of(file, Container.of(file));
  }

  static Output of(Path file, Container container) {
    return new Output(file.toString(), container, file, null);
  }

  /** A stream, which is flushed as the output is made and is left open. */
  public static Output of(String name, OutputStream stream, Container container) {
    if (container == Container.MP4) {
      throw new IllegalArgumentException("a stream needs FRAGMENTED_MP4, not MP4");
    }
    return new Output(name, container, null, stream);
  }

  Muxer open() {
    return file == null
        ? Muxer.toStream(name, Objects.requireNonNull(stream), container)
        : Muxer.toFile(name, file, container);
  }
}
