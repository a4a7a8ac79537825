package dev.streamfit.bench;

import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Wall time and peak memory of whole commands, beside ffmpeg's. Name parts to run only those. Needs
 * GNU time.
 */
public final class SpeedBench {
  private static final int ROUNDS = 2;

  private record Cost(double seconds, double megabytes) {}

  private SpeedBench() {}

  public static void main(String[] args) throws IOException {
    List<String> parts = args.length == 0 ? List.of("time", "memory") : List.of(args);
    if (parts.contains("time")) {
      Path minute =
          Footage.joined("minute.mp4", 10, "dog", "cups", "craft", "flower", "juggle", "bunny");
      Table table =
          new Table(
              "A minute of 720p30: best of two runs, one for low latency",
              "case",
              "streamfit, s",
              "ffmpeg, s",
              "ratio",
              "times real time");
      time(table, minute, 240, List.of(), List.of());
      time(table, minute, 1000, List.of("--mode", "snr"), List.of());
      time(
          table,
          minute,
          1500,
          List.of("--mode", "snr", "--low-latency"),
          List.of("-tune", "zerolatency"));
    }
    if (parts.contains("memory")) {
      Table table =
          new Table(
              "Peak resident memory, 1080p", "minutes", "options", "streamfit, MB", "ffmpeg, MB");
      memory(table, 1, List.of("--mode", "snr"));
      memory(table, 1, List.of());
      memory(table, 10, List.of());
    }
  }

  private static void time(
      Table table, Path source, int kbps, List<String> options, List<String> peerOptions)
      throws IOException {
    int rounds = peerOptions.isEmpty() ? ROUNDS : 1;
    double ours = Double.POSITIVE_INFINITY;
    double theirs = Double.POSITIVE_INFINITY;
    for (int round = 0; round < rounds; round++) {
      ours = Math.min(ours, streamfit(source, kbps, options).seconds());
      theirs = Math.min(theirs, plain(source, kbps, peerOptions).seconds());
    }
    table.row(kbps + "k " + String.join(" ", options), ours, theirs, ours / theirs, 60 / ours);
  }

  private static void memory(Table table, int minutes, List<String> options) throws IOException {
    Path source = Footage.scratch("1080p-" + minutes + ".mp4");
    Path loop = Footage.scratch("1080p-loop.mp4");
    if (!Files.exists(source)) {
      Witness.ffmpeg("-i", Shared.clip("road.mp4"), "-preset", "veryfast", "-crf", 27, loop);
      Witness.ffmpeg("-stream_loop", -1, "-i", loop, "-t", 60 * minutes, "-c", "copy", source);
    }
    Object peer = options.isEmpty() ? "" : Math.round(plain(source, 1000, List.of()).megabytes());
    table.row(
        minutes,
        String.join(" ", options),
        Math.round(streamfit(source, 1000, options).megabytes()),
        peer);
  }

  private static Cost streamfit(Path source, int kbps, List<String> options) throws IOException {
    return measure(
        List.of(
            "bin/streamfit",
            "transcode",
            source,
            "-y",
            "-b",
            kbps + "k",
            "-o",
            Footage.scratch("speed.mp4")),
        options);
  }

  private static Cost plain(Path source, int kbps, List<String> options) throws IOException {
    List<Object> command =
        List.of(
            "ffmpeg",
            "-v",
            "error",
            "-y",
            "-i",
            source,
            "-c:v",
            "libx264",
            "-preset",
            "veryfast",
            "-b:v",
            kbps + "k",
            "-maxrate",
            kbps + "k",
            "-bufsize",
            2 * kbps + "k");
    return measure(
        command,
        Stream.concat(options.stream(), Stream.of(Footage.scratch("speed.mp4").toString()))
            .toList());
  }

  private static Cost measure(List<Object> command, List<String> rest) throws IOException {
    Path figures = Footage.scratch("time.txt");
    Witness.run(
        Stream.of(List.of("/usr/bin/time", "-f", "%e %M", "-o", figures), command, rest)
            .flatMap(List::stream)
            .toArray());
    String[] fields = Files.readString(figures).strip().split(" ");
    return new Cost(Double.parseDouble(fields[0]), Double.parseDouble(fields[1]) * 1024 / 1e6);
  }
}
