package dev.streamfit.bench;

import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Long films for the benchmarks of files served as streams: one minute of real footage and sound,
 * over and over.
 */
final class Films {
  private Films() {}

  /**
   * H.264 as x264 cuts it by default, with up to 250 frames between key frames, and 128 kbit/s
   * stereo.
   */
  static Path of(int height, int minutes) throws IOException {
    Path minute = Footage.scratch("film-" + height + "-1.mp4");
    Path partial = Footage.scratch("partial.mp4");
    if (!Files.exists(minute)) {
      Path pictures =
          Footage.joined("minute.mp4", 10, "dog", "cups", "craft", "flower", "juggle", "bunny");
      String coding =
          "-map 0:v -map 1:a -t 60 -vf scale=-2:"
              + height
              + " -preset veryfast -crf 20 -ar 48000 -b:a 128k";
      Witness.ffmpeg(
          Stream.of(
                  Stream.of("-i", pictures, "-i", Shared.path("media/wide/steel.webm")),
                  Stream.of(coding.split(" ")),
                  Stream.of(partial))
              .flatMap(words -> words)
              .toArray());
      Files.move(partial, minute);
    }
    Path film = Footage.scratch("film-" + height + "-" + minutes + ".mp4");
    if (!Files.exists(film)) {
      Witness.ffmpeg("-stream_loop", minutes - 1, "-i", minute, "-c", "copy", partial);
      Files.move(partial, film);
    }
    return film;
  }

  /** The same film in another container. */
  static Path in(Path film, String extension) throws IOException {
    Path copy = Footage.scratch(Footage.name(film) + "." + extension);
    if (!Files.exists(copy)) {
      Path partial = Footage.scratch("partial." + extension);
      Witness.ffmpeg("-i", film, "-c", "copy", partial);
      Files.move(partial, copy);
    }
    return copy;
  }
}
