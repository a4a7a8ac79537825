package dev.streamfit.bench;

import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** What the proxy's benchmarks share: a folder for their streams, and its removal. */
final class ProxyScratch implements AutoCloseable {
  final Path folder = Files.createTempDirectory("streamfit-bench");

  ProxyScratch() throws IOException {}

  /** Packages a clip as an origin would, with a 64 kbit/s tone. Returns the playlist's path. */
  String hls(Path clip, int segmentSeconds, int seconds, String filter) throws IOException {
    String name = clip.getFileName() + "-" + segmentSeconds;
    String coding =
        "-map 0:v -map 1:a -t %d -vf %s -pix_fmt yuv420p -c:v libx264 -preset veryfast -b:v 2500k -sc_threshold 0 -g 1000 -force_key_frames expr:gte(t,n_forced*%d) -c:a aac -b:a 64k -f hls -hls_time %3$d -hls_playlist_type vod";
    List<Object> words = new ArrayList<>(List.of("-i", clip, "-f", "lavfi", "-i", "sine=r=48000"));
    words.addAll(List.of(coding.formatted(seconds, filter, segmentSeconds).split(" ")));
    words.add(Files.createDirectories(folder.resolve(name)).resolve("index.m3u8"));
    Witness.ffmpeg(words.toArray());
    return "/" + name + "/index.m3u8";
  }

  ServeProcess serve(Object origin, String... flags) throws IOException {
    List<String> all =
        new ArrayList<>(
            List.of(
                "--origin",
                origin.toString(),
                "--cache-dir",
                folder.resolve("cache").toString(),
                "--prefetch",
                "off"));
    all.addAll(List.of(flags));
    return new ServeProcess(List.of(), all.toArray(String[]::new));
  }

  /**
   * The same job with x264 at veryfast. It leaves the video what the sound does not take. Returns
   * the size.
   */
  long plainFfmpeg(String segmentUrl, int kbps) throws IOException {
    Path out = folder.resolve("plain.ts");
    int video = kbps - 64;
    Witness.ffmpeg(
        "-i",
        segmentUrl,
        "-c:v",
        "libx264",
        "-preset",
        "veryfast",
        "-b:v",
        video + "k",
        "-maxrate",
        video + "k",
        "-bufsize",
        2 * video + "k",
        "-c:a",
        "copy",
        out);
    return Files.size(out);
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }
}
