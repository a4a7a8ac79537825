package dev.streamfit.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.Json;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Gives this build and another the same files and cold segments. It counts the outputs that are the
 * same, segments byte for byte and files packet for packet, and compares processor time. Arguments:
 * the other launcher, and any clips.
 */
public final class OtherBuildBench {
  private static final List<String> CLIPS =
      List.of(
          "bear",
          "bedroom",
          "bikes",
          "bunny",
          "craft",
          "document",
          "dog",
          "fireworks",
          "foreman",
          "screencast");
  private static final List<Integer> RATES_KBPS = List.of(250, 600);
  private static final int WARM_UP_KBPS = 400;
  private static final int WARM_UP_CLIPS = 3;

  /** A build, and its proxy. */
  private record Build(String launcher, Process proxy, String url) implements AutoCloseable {
    static Build start(String launcher, Object origin) throws IOException {
      Process proxy =
          new ProcessBuilder(
                  launcher,
                  "serve",
                  "--origin",
                  origin.toString(),
                  "--json",
                  "--listen",
                  "0",
                  "--admin",
                  "0",
                  "--cache-size",
                  "off",
                  "--prefetch",
                  "off",
                  "--access-log",
                  "off")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      return new Build(
          launcher,
          proxy,
          Json.parse("serve", proxy.inputReader().readLine()).path("url").asText());
    }

    double cpuSeconds() {
      return proxy.info().totalCpuDuration().orElseThrow().toMillis() / 1000.0;
    }

    @Override
    public void close() {
      proxy.destroyForcibly().onExit().join();
    }
  }

  /** One kind of output, with this build's figure first. */
  private static final class Totals {
    final double[] cpuSeconds = new double[2];
    final double[] withPlaylistsSeconds = new double[2];
    int count;
    int same;

    void add(String name, byte[][] outputs) {
      count++;
      if (Arrays.equals(outputs[0], outputs[1])) {
        same++;
      } else {
        try {
          Path own = Files.write(Footage.scratch("own" + name.replaceAll("\\W", "-")), outputs[0]);
          Path other =
              Files.write(Footage.scratch("other" + name.replaceAll("\\W", "-")), outputs[1]);
          System.err.println(own + " differs from " + other);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  private OtherBuildBench() {}

  public static void main(String[] args) throws IOException {
    List<String> clips = args.length > 1 ? List.of(args).subList(1, args.length) : CLIPS;
    Map<String, Totals> totals = new LinkedHashMap<>();
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "");
        Build own = Build.start("bin/streamfit", origin);
        Build other = Build.start(args[0], origin)) {
      List<Build> builds = List.of(own, other);
      Map<String, Map<String, String>> pathsByClip = new LinkedHashMap<>();
      for (String clip : clips) {
        pathsByClip.put(clip, publish(scratch, Shared.clip(clip + ".mp4")));
      }
      // The JVMs compile first.
      pathsByClip.values().stream()
          .limit(WARM_UP_CLIPS)
          .forEach(
              paths ->
                  paths
                      .values()
                      .forEach(path -> segment(builds, path, WARM_UP_KBPS, new Totals())));
      for (String clip : clips) {
        for (int kbps : RATES_KBPS) {
          pathsByClip
              .get(clip)
              .forEach(
                  (kind, path) ->
                      segment(
                          builds,
                          path,
                          kbps,
                          totals.computeIfAbsent(kind, unused -> new Totals())));
        }
      }
      for (String clip : clips) {
        for (int kbps : RATES_KBPS) {
          file(
              builds,
              Shared.clip(clip + ".mp4"),
              kbps,
              scratch.folder,
              totals.computeIfAbsent("File", unused -> new Totals()));
        }
      }
    }
    Table table =
        new Table(
            "Against " + args[0],
            "Output",
            "Identical",
            "CPU s",
            "The other's",
            "Ratio",
            "With its playlists");
    totals.forEach(
        (kind, each) ->
            table.row(
                kind,
                each.same + " of " + each.count,
                each.cpuSeconds[0] / each.count,
                each.cpuSeconds[1] / each.count,
                each.cpuSeconds[0] / each.cpuSeconds[1],
                kind.equals("File")
                    ? ""
                    : (Object) (each.withPlaylistsSeconds[0] / each.withPlaylistsSeconds[1])));
  }

  /** Puts a clip on the origin in each form, and returns their paths. */
  private static Map<String, String> publish(ProxyScratch scratch, Path clip) throws IOException {
    String playlist = scratch.hls(clip, 4, 4, "scale=-2:720,setsar=1");
    Path transportStream = scratch.folder.resolve(playlist.substring(1));
    Witness.ffmpeg(
        "-i",
        transportStream,
        "-an",
        "-c",
        "copy",
        "-hls_time",
        4,
        "-hls_segment_type",
        "fmp4",
        "-hls_playlist_type",
        "vod",
        transportStream.resolveSibling("cmaf.m3u8"));
    Witness.ffmpeg("-i", transportStream, "-c", "copy", transportStream.resolveSibling("file.mp4"));
    Map<String, String> paths = new LinkedHashMap<>();
    paths.put("MPEG-TS segment", playlist);
    paths.put("MP4 segment", playlist.replace("index", "cmaf"));
    paths.put("Lone segment", playlist.replace(".m3u8", "0.ts"));
    paths.put("Segment of a file", playlist.replace("index.m3u8", "file.mp4/master.m3u8"));
    return paths;
  }

  /** The machine's speed drifts by more than builds differ, so both must meet the same machine. */
  private static void bothAtOnce(IntConsumer work) {
    CompletableFuture<Void> other = CompletableFuture.runAsync(() -> work.accept(1));
    work.accept(0);
    other.join();
  }

  private static void segment(List<Build> builds, String path, int kbps, Totals totals) {
    byte[][] bodies = new byte[2][];
    bothAtOnce(
        which -> {
          Build build = builds.get(which);
          double cold = build.cpuSeconds();
          String url = build.url + path + "?kbps=" + kbps;
          while (URI.create(url).getPath().endsWith(".m3u8")) {
            url = Rig.send("GET", url).links().get(0);
          }
          double start = build.cpuSeconds();
          Rig.Answer answer = Rig.send("GET", url).ok();
          totals.cpuSeconds[which] += build.cpuSeconds() - start;
          totals.withPlaylistsSeconds[which] += build.cpuSeconds() - cold;
          assertThat(answer.adaptation()).as(url).contains("kbps=" + kbps);
          bodies[which] = answer.body();
        });
    totals.add(path + " at " + kbps, bodies);
  }

  private static void file(List<Build> builds, Path clip, int kbps, Path folder, Totals totals) {
    byte[][] files = new byte[2][];
    bothAtOnce(
        which -> {
          Path output = folder.resolve(which + ".mp4");
          String timed = "TIMEFORMAT='%U %S'; time \"$@\" >/dev/null 2>&1";
          String times =
              Witness.run(
                  "bash",
                  "-c",
                  timed,
                  "-",
                  builds.get(which).launcher,
                  "transcode",
                  clip,
                  "-b",
                  kbps + "k",
                  "-y",
                  "-o",
                  output);
          totals.cpuSeconds[which] +=
              Stream.of(times.strip().split(" ")).mapToDouble(Double::parseDouble).sum();
          files[which] =
              Witness.ffmpeg("-i", output, "-map", 0, "-c", "copy", "-f", "framemd5", "-")
                  .getBytes(UTF_8);
        });
    totals.add(clip.getFileName() + " at " + kbps, files);
  }
}
