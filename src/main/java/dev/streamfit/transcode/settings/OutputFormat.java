package dev.streamfit.transcode.settings;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Container;
import java.nio.file.Path;
import java.util.Locale;

/** The containers that a transcode can write. */
public enum OutputFormat {
  /** With its index first. It needs a file. */
  MP4(Container.MP4),
  /** MP4 that can be played while it is written. */
  FRAGMENTED_MP4(Container.FRAGMENTED_MP4),
  MKV(Container.MKV),
  TS(Container.TS);

  private final Container container;

  OutputFormat(Container container) {
    this.container = container;
  }

  public Container container() {
    return container;
  }

  /** The format that a file's extension names. */
  public static OutputFormat of(Path file) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
      case ".mp4", ".m4v", ".mov" -> MP4;
      case ".mkv" -> MKV;
      case ".ts" -> TS;
      default ->
          throw new StreamfitException(
              StreamfitException.Kind.USAGE,
              file + ": the output's name must end in .mp4, .mkv or .ts");
    };
  }
}
