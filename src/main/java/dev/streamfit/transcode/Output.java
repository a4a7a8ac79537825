package dev.streamfit.transcode;

import dev.streamfit.media.write.Muxer;
import dev.streamfit.transcode.settings.OutputFormat;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where a transcode goes. */
public final class Output {
  private final String name;
  private final OutputFormat format;
  private final @Nullable Path file;
  private final @Nullable OutputStream stream;

  private Output(
      String name, OutputFormat format, @Nullable Path file, @Nullable OutputStream stream) {
    this.name = name;
    this.format = format;
    this.file = file;
    this.stream = stream;
  }

  /** A file in the format of its extension. It appears, or is replaced, only when it is whole. */
  public static Output of(Path file) {
    return of(file, OutputFormat.of(file));
  }

  public static Output of(Path file, OutputFormat format) {
    return new Output(file.toString(), format, file, null);
  }

  /** A stream, which is flushed as the output is made and is left open. */
  public static Output of(String name, OutputStream stream, OutputFormat format) {
    if (format == OutputFormat.MP4) {
      throw new IllegalArgumentException("a stream needs FRAGMENTED_MP4, not MP4");
    }
    return new Output(name, format, null, stream);
  }

  OutputFormat format() {
    return format;
  }

  @Nullable Path file() {
    return file;
  }

  /** The same output, written under a temporary name. */
  Output through(Path temporary) {
    return new Output(name, format, temporary, null);
  }

  Muxer open() {
    if (file != null) {
      return Muxer.toFile(name, file, format.container());
    }
    return Muxer.toStream(name, Objects.requireNonNull(stream), format.container());
  }
}
