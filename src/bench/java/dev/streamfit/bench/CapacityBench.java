package dev.streamfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ZipfDistribution;
import org.apache.commons.math3.random.Well19937c;

/**
 * Measures what a segment costs, made and cached, and how often a Zipf audience hits the cache.
 * From that it calculates cores and disk. Arguments: the catalogue's hours, and the Zipf exponent.
 */
public final class CapacityBench {
  private static final List<String> CLIPS = List.of("bunny.mp4", "dog.mp4", "bedroom.mp4");
  private static final List<Integer> RATES_KBPS = List.of(200, 400, 800);
  private static final int SEGMENT_SECONDS = 4;
  private static final int HITS = 4000;
  private static final int SMALL_SEGMENTS = 100;
  private static final int SMALL_KBPS = 120;
  private static final int WARM_UP_REQUESTS = 150;
  private static final int REQUESTS = 800;

  private static final int TITLE_SECONDS = 1800;
  private static final double RENEWED_PER_SECOND = 0.01 / 86_400;
  private static final double LOAD = 0.7;

  /** Processor seconds for a segment that is made and for one that is cached, and its size. */
  private record Costs(double missSeconds, double hitSeconds, double bytes) {}

  private CapacityBench() {}

  public static void main(String[] args) throws IOException {
    double hours = args.length > 0 ? Double.parseDouble(args[0]) : 2000;
    double exponent = args.length > 1 ? Double.parseDouble(args[1]) : 0.8;
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "")) {
      Costs costs = costs(scratch, origin);
      checkModel(scratch, origin, exponent);
      calculate(costs, hours, exponent);
    }
  }

  private static Costs costs(ProxyScratch scratch, Nginx origin) throws IOException {
    List<String> playlists = new ArrayList<>();
    for (String clip : CLIPS) {
      playlists.add(
          scratch.hls(
              Shared.clip(clip), SEGMENT_SECONDS, SEGMENT_SECONDS, "scale=1280:720,setsar=1"));
    }
    try (ServeProcess proxy = scratch.serve(origin)) {
      // Other rates let the JVM compile first.
      segments(proxy, playlists, List.of(300, 600)).forEach(url -> fetch(url, "miss"));
      List<String> urls = segments(proxy, playlists, RATES_KBPS);
      double start = cpuSeconds(proxy.pid(), false);
      double bytes = urls.stream().mapToInt(url -> fetch(url, "miss")).average().orElseThrow();
      double missSeconds = (cpuSeconds(proxy.pid(), false) - start) / urls.size();
      double hitSeconds = 0;
      for (int round = 0; round < 3; round++) {
        start = cpuSeconds(proxy.pid(), false);
        IntStream.range(0, HITS).parallel().forEach(at -> fetch(urls.get(at % urls.size()), "hit"));
        hitSeconds = (cpuSeconds(proxy.pid(), false) - start) / HITS;
      }
      start = cpuSeconds(ProcessHandle.current().pid(), true);
      for (String playlist : playlists) {
        for (int kbps : RATES_KBPS) {
          scratch.plainFfmpeg(origin + playlist.replace(".m3u8", "0.ts"), kbps);
        }
      }
      double peerSeconds = (cpuSeconds(ProcessHandle.current().pid(), true) - start) / urls.size();
      new Table(
              "Measured: a 4 s segment from 720p",
              "Made, CPU s",
              "ffmpeg, CPU s",
              "Ratio",
              "From the cache, CPU ms",
              "kB")
          .row(
              missSeconds,
              peerSeconds,
              missSeconds / peerSeconds,
              1000 * hitSeconds,
              Math.round(bytes / 1000));
      return new Costs(missSeconds, hitSeconds, bytes);
    }
  }

  private static List<String> segments(
      ServeProcess proxy, List<String> playlists, List<Integer> rates) {
    return playlists.stream()
        .flatMap(playlist -> rates.stream().map(kbps -> proxy.url(playlist + "?kbps=" + kbps)))
        .map(url -> Rig.send("GET", url).links().get(0))
        .toList();
  }

  private static int fetch(String url, String cacheStatus) {
    Rig.Answer answer = Rig.send("GET", url).ok();
    assertThat(answer.header("Cache-Status")).contains(cacheStatus);
    return answer.body().length;
  }

  /** User and system time from Linux, of a process or of the children that it has waited for. */
  private static double cpuSeconds(long pid, boolean ofChildren) throws IOException {
    String[] fields =
        Files.readString(Path.of("/proc", "" + pid, "stat")).replaceFirst(".*\\) ", "").split(" ");
    int user = ofChildren ? 13 : 11;
    return (Long.parseLong(fields[user]) + Long.parseLong(fields[user + 1])) / 100.0;
  }

  /** Sends a Zipf audience to a real node, whose segments are tiny so that it takes seconds. */
  private static void checkModel(ProxyScratch scratch, Nginx origin, double exponent)
      throws IOException {
    String coding =
        "-f lavfi -i testsrc2=96x54:10:%d,noise=alls=40:allf=t -c:v libx264 -preset ultrafast -qp 10 -g 10 -hls_time 1 -hls_playlist_type vod %s";
    Witness.ffmpeg(
        (Object[])
            coding.formatted(SMALL_SEGMENTS, scratch.folder.resolve("small.m3u8")).split(" "));
    Table table =
        new Table(
            "Measured: hits under a Zipf audience",
            "Segments in the cache, of 100",
            "Hits, %",
            "Model, %");
    for (double room : new double[] {0.1, 0.5}) {
      long capBytes = Math.round(room * SMALL_SEGMENTS * SMALL_KBPS * 125);
      Path cache = scratch.folder.resolve("cache" + capBytes);
      try (Rig rig = new Rig(origin, cache, "cache-size=" + capBytes, "access-log=off")) {
        List<String> urls = rig.get("/small.m3u8?kbps=" + SMALL_KBPS).links();
        ZipfDistribution audience = new ZipfDistribution(new Well19937c(1), urls.size(), exponent);
        int hits = 0;
        for (int request = -WARM_UP_REQUESTS; request < REQUESTS; request++) {
          String status = rig.get(urls.get(audience.sample() - 1)).ok().header("Cache-Status");
          hits += request >= 0 && status.contains("hit") ? 1 : 0;
        }
        int held = cache.resolve("v1").toFile().list().length;
        double model =
            ZipfCache.hitRate(
                ZipfCache.popularity(urls.size(), exponent), (double) held / urls.size(), 0);
        table.row(held, percent((double) hits / REQUESTS), percent(model));
      }
    }
  }

  private static void calculate(Costs costs, double hours, double exponent) {
    int titles = (int) Math.ceil(hours * 3600 / TITLE_SECONDS);
    double segmentsPerTitle = (double) RATES_KBPS.size() * TITLE_SECONDS / SEGMENT_SECONDS;
    double[] popularity = ZipfCache.popularity(titles, exponent);
    Table table =
        new Table(
            "Calculated, not measured",
            "Viewers",
            "Disk, GB",
            "Hits, %",
            "Cores to transcode",
            "Cores to serve",
            "Gbit/s");
    for (int viewers : new int[] {1000, 1_000_000}) {
      double requestsPerSecond = (double) viewers / SEGMENT_SECONDS;
      double renewal = RENEWED_PER_SECOND * segmentsPerTitle / requestsPerSecond;
      for (double room : new double[] {0.1, 0.5, 1}) {
        double hits = ZipfCache.hitRate(popularity, room, renewal);
        table.row(
            viewers,
            Math.round(room * titles * segmentsPerTitle * costs.bytes() / 1e9),
            percent(hits),
            (long) Math.ceil(requestsPerSecond * (1 - hits) * costs.missSeconds() / LOAD),
            (long) Math.ceil(requestsPerSecond * hits * costs.hitSeconds() / LOAD),
            requestsPerSecond * costs.bytes() * 8 / 1e9);
      }
    }
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, share > 0.999 ? "%.4f" : "%.1f", 100 * share);
  }
}
