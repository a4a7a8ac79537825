package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What ffmpeg shows of a file that it decodes without an error.
 *
 * @param thumbnails the luma of every picture, at a small size
 */
record Decoded(List<Frame> pictures, List<Frame> sound, byte[] thumbnails) {
  private static final int THUMBNAIL_WIDTH = 32;
  private static final int THUMBNAIL_HEIGHT = 18;
  private static final int THUMBNAIL_BYTES = THUMBNAIL_WIDTH * THUMBNAIL_HEIGHT;

  record Frame(double seconds, double durationSeconds) {}

  static Decoded of(Path file, boolean hasVideo) throws IOException {
    Path frames = Path.of(file + ".frames");
    Path luma = Path.of(file + ".luma");
    List<Object> arguments = new ArrayList<>(List.of("-xerror", "-copyts", "-i", file));
    arguments.addAll(
        words("-map 0:v? -map 0:a? -enc_time_base -1 -fps_mode passthrough -f framecrc"));
    arguments.add(frames);
    if (hasVideo) {
      arguments.addAll(words("-map 0:v -fps_mode passthrough -pix_fmt gray -f rawvideo -s"));
      arguments.addAll(List.of(THUMBNAIL_WIDTH + "x" + THUMBNAIL_HEIGHT, luma));
    }
    assertThat(Witness.ffmpeg(arguments.toArray())).as("ffmpeg's errors").isEmpty();
    List<String> lines = Files.readAllLines(frames);
    return new Decoded(
        frames(lines, "video"),
        frames(lines, "audio"),
        hasVideo ? Files.readAllBytes(luma) : new byte[0]);
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }

  /** Reads framecrc: heads such as {@code #tb 0: 1/90000}, then stream, dts, pts and duration. */
  private static List<Frame> frames(List<String> lines, String mediaType) {
    Map<String, Double> tickSeconds = new HashMap<>();
    List<Frame> frames = new ArrayList<>();
    String stream = "";
    for (String line : lines) {
      String[] words = line.split("[ ,:/]+");
      if (words[0].equals("#tb")) {
        tickSeconds.put(words[1], Double.parseDouble(words[2]) / Double.parseDouble(words[3]));
      } else if (words[0].equals("#media_type") && words[2].equals(mediaType)) {
        stream = words[1];
      } else if (words[0].equals(stream)) {
        double tick = tickSeconds.get(stream);
        frames.add(new Frame(tick * Long.parseLong(words[2]), tick * Long.parseLong(words[3])));
      }
    }
    return frames;
  }

  double soundSeconds() {
    return sound.stream().mapToDouble(Frame::durationSeconds).sum();
  }

  /** The mean difference, in levels of 255, between one picture and one of another video. */
  double difference(int picture, Decoded other, int otherPicture) {
    double sum = 0;
    for (int at = 0; at < THUMBNAIL_BYTES; at++) {
      sum +=
          Math.abs(
              Byte.toUnsignedInt(thumbnails[picture * THUMBNAIL_BYTES + at])
                  - Byte.toUnsignedInt(other.thumbnails[otherPicture * THUMBNAIL_BYTES + at]));
    }
    return sum / THUMBNAIL_BYTES;
  }
}
