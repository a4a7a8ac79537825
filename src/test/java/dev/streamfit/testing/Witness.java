package dev.streamfit.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The ffmpeg and ffprobe programs, which share no code path with the product, as outside witnesses.
 */
public final class Witness {
  private Witness() {}

  /** A packet as ffprobe sees it. */
  public record Shown(double seconds, double durationSeconds, int bytes, boolean key) {}

  /** Runs a program and returns all that it printed. It has to succeed. */
  public static String run(Object... command) {
    List<String> words = Arrays.stream(command).map(String::valueOf).toList();
    ProgramGuard.check(words.get(0));
    try {
      Process process = new ProcessBuilder(words).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(process.waitFor()).as("%s: %s", words, printed).isZero();
      return printed;
    } catch (IOException e) {
      throw new AssertionError("the tests need " + words.get(0) + "; bin/test installs it", e);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Runs ffmpeg, and returns the errors that it printed. */
  public static String ffmpeg(Object... arguments) {
    return run(
        Stream.concat(
                Stream.of("ffmpeg", "-nostdin", "-v", "error", "-y"), Arrays.stream(arguments))
            .toArray());
  }

  /** What ffmpeg complains of while it decodes every track. */
  public static String decodingErrors(Path file) {
    return ffmpeg(
        "-threads",
        1,
        "-i",
        file,
        "-map",
        "0:v",
        "-map",
        "0:a?",
        "-enc_time_base",
        "-1",
        "-fps_mode",
        "passthrough",
        "-f",
        "null",
        "-");
  }

  /**
   * ffprobe's answer for the streams that {@code select} names, such as {@code v:0} or {@code a}.
   */
  public static JsonNode probe(Path file, String select, String entries) {
    if (ProbeListing.covers(file, select, entries)) {
      return ProbeListing.of(file).answer(select, entries);
    }
    return Json.parse(
        "ffprobe",
        run(
            "ffprobe",
            "-v",
            "quiet",
            "-select_streams",
            select,
            "-show_entries",
            entries,
            "-of",
            "json",
            file));
  }

  public static JsonNode stream(Path file, String select) {
    return probe(file, select, "stream").path("streams").path(0);
  }

  /** A track's packets, in the order shown. */
  public static List<Shown> packets(Path file, String select) {
    List<Shown> packets = new ArrayList<>();
    for (JsonNode packet :
        probe(file, select, "packet=pts_time,duration_time,size,flags").path("packets")) {
      packets.add(
          new Shown(
              packet.path("pts_time").asDouble(),
              packet.path("duration_time").asDouble(),
              packet.path("size").asInt(),
              packet.path("flags").asText().startsWith("K")));
    }
    packets.sort(Comparator.comparingDouble(Shown::seconds));
    return packets;
  }

  /**
   * From the first video frame to the end of the last, which is taken to last as long as the one
   * before.
   */
  public static double videoSeconds(Path file) {
    List<Shown> frames = packets(file, "V:0");
    int last = frames.size() - 1;
    return 2 * frames.get(last).seconds()
        - frames.get(Math.max(0, last - 1)).seconds()
        - frames.get(0).seconds();
  }

  /** The rate of the packets that are shown between two times, counted from the first. */
  public static double kbps(List<Shown> packets, double fromSeconds, double toSeconds) {
    double start = packets.get(0).seconds() - 1e-3;
    return packets.stream()
            .filter(
                packet ->
                    packet.seconds() >= start + fromSeconds && packet.seconds() < start + toSeconds)
            .mapToInt(Shown::bytes)
            .sum()
        * 0.008
        / (toSeconds - fromSeconds);
  }

  /** The highest rate over any two seconds. */
  public static double peakKbps(List<Shown> packets) {
    double first = packets.get(0).seconds();
    return packets.stream()
        .mapToDouble(
            packet -> kbps(packets, packet.seconds() - first, packet.seconds() - first + 2))
        .max()
        .orElseThrow();
  }
}
