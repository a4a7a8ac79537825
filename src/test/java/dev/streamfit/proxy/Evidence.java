package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What ffmpeg and plain arithmetic find in the proxy's answers. */
public final class Evidence {
  static final int SAMPLE_RATE_HZ = 48_000;

  private Evidence() {}

  /** The bodies, end to end, as a file. */
  static Path joined(Path folder, List<byte[]> bodies) {
    try {
      Path file = Files.createTempFile(folder, "joined", "");
      for (byte[] body : bodies) {
        Files.write(file, body, StandardOpenOption.APPEND);
      }
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A playlist's init segment, if it has one, and its segments. */
  static List<byte[]> bodies(Rig rig, Rig.Answer playlist) {
    return Stream.concat(
            playlist.find("MAP:URI=\"([^\"]+)").stream().map(playlist::resolve),
            playlist.links().stream())
        .map(url -> rig.get(url).ok().body())
        .toList();
  }

  /** One of ffprobe's packet fields, in stored order. */
  static List<Double> field(Path file, String select, String name) {
    List<Double> values = new ArrayList<>();
    Witness.probe(file, select, "packet=" + name)
        .path("packets")
        .forEach(packet -> values.add(packet.path(name).asDouble()));
    return values;
  }

  /** When each packet is shown, in that order, in ticks of 90 kHz. */
  static List<Long> shown(Path file, String select) {
    return field(file, select, "pts_time").stream()
        .map(seconds -> Math.round(seconds * 90_000))
        .sorted()
        .toList();
  }

  static void assertDecodingTimesRise(Path file) {
    assertThat(field(file, "v", "dts_time")).isSorted().doesNotHaveDuplicates();
  }

  static float[] sound(Path file) {
    Path raw = Path.of(file + ".f32");
    assertThat(
            Witness.ffmpeg("-i", file, "-vn", "-ac", 1, "-ar", SAMPLE_RATE_HZ, "-f", "f32le", raw))
        .isEmpty();
    try {
      FloatBuffer samples =
          ByteBuffer.wrap(Files.readAllBytes(raw)).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
      float[] all = new float[samples.remaining()];
      samples.get(all);
      return all;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * How far the tone strays from one unbroken sine, at worst, as a share of its amplitude. A click,
   * a gap or a slip of one sample at any join shows here.
   */
  static double worstStray(float[] samples) {
    double step = 2 * Math.PI * Fixtures.TONE_HZ / SAMPLE_RATE_HZ;
    int first = SAMPLE_RATE_HZ / 4;
    int end = samples.length - first;
    double sine =
        2
            * IntStream.range(first, end)
                .mapToDouble(at -> samples[at] * Math.sin(step * at))
                .average()
                .orElseThrow();
    double cosine =
        2
            * IntStream.range(first, end)
                .mapToDouble(at -> samples[at] * Math.cos(step * at))
                .average()
                .orElseThrow();
    double worst =
        IntStream.range(first, end)
            .mapToDouble(
                at ->
                    Math.abs(
                        samples[at] - sine * Math.sin(step * at) - cosine * Math.cos(step * at)))
            .max()
            .orElseThrow();
    return worst / Math.hypot(sine, cosine);
  }

  /** How often a PID's continuity counter fails to go up by one. */
  static int counterJumps(List<byte[]> segments) {
    Map<Integer, Integer> counters = new HashMap<>();
    int jumps = 0;
    for (byte[] bytes : segments) {
      for (int at = 0; at < bytes.length; at += 188) {
        assertThat(bytes[at]).isEqualTo((byte) 0x47);
        int pid = (bytes[at + 1] & 0x1f) << 8 | (bytes[at + 2] & 0xff);
        // The service description is not a part of the program, and is left out of what we write.
        if ((bytes[at + 3] & 0x10) != 0 && pid != 0x11) {
          Integer before = counters.put(pid, bytes[at + 3] & 15);
          jumps += before != null && (before + 1) % 16 != (bytes[at + 3] & 15) ? 1 : 0;
        }
      }
    }
    return jumps;
  }

  /**
   * Plays a URL in ffmpeg, which must not complain, and counts the frames of one of its video
   * streams.
   */
  static long framesPlayed(String url, String videoStream) {
    List<Object> words =
        new ArrayList<>(url.contains(".m3u8") ? List.of("-allowed_extensions", "ALL") : List.of());
    words.addAll(
        List.of(
            "-i",
            url,
            "-map",
            "0:v:" + videoStream,
            "-fps_mode",
            "passthrough",
            "-enc_time_base",
            "-1",
            "-f",
            "framecrc",
            "-"));
    List<String> lines =
        Witness.ffmpeg(words.toArray()).lines().filter(line -> !line.startsWith("#")).toList();
    // FFmpeg 5 asks for one segment too many where a DASH template has no timeline.
    assertThat(lines)
        .allMatch(
            line ->
                line.startsWith("0,")
                    || (url.contains(".mpd")
                        && line.matches(
                            ".*(404|fragment of playlist|mpd: Invalid data|Last message).*")));
    return lines.stream().filter(line -> line.startsWith("0,")).count();
  }

  /**
   * For each join, the luma PSNR of the frame after it less that of the frame before. Both videos
   * have a steady rate.
   */
  public static List<Double> jumpsAtJoinsDb(
      Path streamed, Path source, List<Double> segmentSeconds) {
    String printed =
        Witness.ffmpeg(
            "-i",
            streamed,
            "-i",
            source,
            "-lavfi",
            "[0:v]setpts=PTS-STARTPTS+0.004/TB[a];[1:v]setpts=PTS-STARTPTS[b];[a][b]scale2ref[c][d];[c][d]psnr=-:shortest=1",
            "-an",
            "-f",
            "null",
            "-");
    List<Double> psnr =
        Pattern.compile("psnr_y:([\\d.]+|inf)")
            .matcher(printed)
            .results()
            .map(found -> Double.valueOf(found.group(1).replace("inf", "99")))
            .toList();
    List<Witness.Shown> frames = Witness.packets(streamed, "v");
    List<Double> jumps = new ArrayList<>();
    double joinSeconds = frames.get(0).seconds() - 0.025;
    for (double seconds : segmentSeconds.subList(0, segmentSeconds.size() - 1)) {
      joinSeconds += seconds;
      double fromSeconds = joinSeconds;
      int first =
          IntStream.range(0, frames.size())
              .filter(at -> frames.get(at).key() && frames.get(at).seconds() > fromSeconds - 0.1)
              .findFirst()
              .orElseThrow();
      jumps.add(psnr.get(first) - psnr.get(first - 1));
    }
    return jumps;
  }
}
