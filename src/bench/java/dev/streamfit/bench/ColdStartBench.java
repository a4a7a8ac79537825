package dev.streamfit.bench;

import dev.streamfit.proxy.FileVariant;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * Times the start of a film that the proxy has never seen, and a seek into it, beside ffmpeg making
 * 4 s.
 */
public final class ColdStartBench {
  private static final int ROUNDS = 5;
  private static final double SEEK_STEP_SHARE = 0.173;

  private final Path folder;
  private final ServeProcess proxy;
  private int links;

  private ColdStartBench(Path folder, ServeProcess proxy) {
    this.folder = folder;
    this.proxy = proxy;
  }

  public static void main(String[] args) throws Exception {
    Path small = Films.of(720, 10);
    Path large = Films.of(1080, 10);
    Path twoHours = Films.of(720, 120);
    List<Path> others = List.of(Films.in(small, "mkv"), Films.in(small, "ts"));
    Path folder = Files.createDirectories(Footage.scratch("cold"));
    try (ProxyScratch scratch = new ProxyScratch();
        ServeProcess proxy =
            new ServeProcess(
                List.of(),
                "--origin",
                folder.toString(),
                "--cache-dir",
                scratch.folder.toString())) {
      ColdStartBench bench = new ColdStartBench(folder, proxy);
      proxy.awaitIdle();
      Table first =
          new Table(
              "The first film that a proxy is asked for",
              "Film",
              "kbps",
              "ffmpeg, s",
              "Start, s",
              "Ratio");
      double ours = bench.start(small, 400).seconds;
      double peer = bench.ffmpeg(small, 400, 0);
      first.row(small.getFileName(), 400, peer, ours, ours / peer);
      Table table =
          new Table(
              "Medians of " + ROUNDS,
              "Film",
              "kbps",
              "ffmpeg, s",
              "Master, s",
              "Start, s",
              "Ratio",
              "ffmpeg's seek, s",
              "Seek, s",
              "Ratio");
      bench.compare(table, small, 400);
      bench.compare(table, small, 1200);
      bench.compare(table, large, 400);
      bench.compare(table, large, 2500);
      for (Path film : others) {
        bench.compare(table, film, 400);
      }
      bench.compare(table, twoHours, 400);
      bench.compareLengths(small, twoHours);
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
  }

  private record Start(double masterSeconds, double seconds, FileVariant variant) {}

  /** Under a new name each time, which makes it a new file. One request follows another. */
  private Start start(Path film, int kbps) throws IOException {
    String name = links++ + "-" + film.getFileName();
    Files.deleteIfExists(folder.resolve(name));
    Files.createLink(folder.resolve(name), film);
    long startNanos = System.nanoTime();
    Rig.Answer master = Rig.send("GET", proxy.url("/" + name + "/master.m3u8?kbps=" + kbps));
    double masterSeconds = since(startNanos);
    FileVariant variant = FileVariant.of(master, 0);
    for (Rig.Answer playlist : List.of(variant.video(), variant.sound().orElseThrow())) {
      Rig.send("GET", FileVariant.initUrl(playlist)).ok();
      Rig.send(
              "GET",
              playlist.resolve(
                  playlist.find("(?m)^0\\.m4s(.*)").stream()
                      .findFirst()
                      .map(rest -> "0.m4s" + rest)
                      .orElseThrow()))
          .ok();
    }
    Start start = new Start(masterSeconds, since(startNanos), variant);
    proxy.awaitIdle();
    return start;
  }

  private void compare(Table table, Path film, int kbps) throws IOException {
    double[][] rounds = new double[ROUNDS][];
    for (int round = 0; round < ROUNDS; round++) {
      Start start = start(film, kbps);
      double peer = ffmpeg(film, kbps, 0);
      List<Double> durations = start.variant.video().durations();
      int segment = (int) (durations.size() * SEEK_STEP_SHARE * (round + 1));
      List<String> urls =
          List.of(
              start.variant.video().links().get(segment),
              start.variant.sound().orElseThrow().links().get(segment));
      long startNanos = System.nanoTime();
      urls.forEach(url -> Rig.send("GET", url).ok());
      double seek = since(startNanos);
      proxy.awaitIdle();
      double peerSeek =
          ffmpeg(
              film, kbps, durations.stream().limit(segment).mapToDouble(Double::doubleValue).sum());
      rounds[round] =
          new double[] {
            peer,
            start.masterSeconds,
            start.seconds,
            start.seconds / peer,
            peerSeek,
            seek,
            seek / peerSeek
          };
    }
    table.row(
        Stream.concat(
                Stream.of(film.getFileName(), kbps),
                IntStream.range(0, rounds[0].length)
                    .mapToObj(
                        column ->
                            ProxyScratch.median(
                                Stream.of(rounds).map(round -> round[column]).toList())))
            .toArray());
  }

  /** In turns, since the machine's speed drifts. */
  private void compareLengths(Path shorter, Path longer) throws IOException {
    List<Double> ratios = new ArrayList<>();
    for (int round = 0; round < 2 * ROUNDS - 1; round++) {
      ratios.add(start(longer, 400).seconds / start(shorter, 400).seconds);
    }
    new Table("Two hours over ten minutes", "Median of " + ratios.size())
        .row(ProxyScratch.median(ratios));
  }

  private double ffmpeg(Path film, int kbps, double fromSeconds) {
    String coding =
        "-t 4 -c:v libx264 -preset veryfast -b:v %dk -maxrate %1$dk -bufsize %dk -c:a copy -f mpegts /dev/null"
            .formatted(kbps, 2 * kbps);
    long startNanos = System.nanoTime();
    Witness.ffmpeg(
        Stream.concat(Stream.of("-ss", fromSeconds, "-i", film), Stream.of(coding.split(" ")))
            .toArray());
    return since(startNanos);
  }

  private static double since(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e9;
  }
}
