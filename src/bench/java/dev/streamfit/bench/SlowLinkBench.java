package dev.streamfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.abr.TraceLink;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Players;
import dev.streamfit.proxy.Relay;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.proxy.Viewing;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import dev.streamfit.transcode.settings.RateTrace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** hls.js in Chromium behind relays that replay 3G traces: with streamfit, and without. */
public final class SlowLinkBench {
  private static final int TRACES = 5;
  private static final int SECONDS = 80;
  private static final int ORIGIN_KBPS = 2000;
  private static final int FIXED_KBPS = 300;

  /** A player that is still stalling then counts with the stalls that it has had. */
  private static final int PATIENCE_SECONDS = 270;

  private final Map<String, TraceLink> links = links();
  private final Path folder;

  private record Outcome(
      boolean ended, double stallSeconds, double startupSeconds, double kbps, double quality) {}

  private SlowLinkBench(Path folder) throws IOException {
    this.folder = folder;
  }

  public static void main(String[] args) throws IOException {
    Path source = Footage.scratch("link-source.mp4");
    if (!Files.exists(source)) {
      Path minute =
          Footage.joined("minute.mp4", 10, "dog", "cups", "craft", "flower", "juggle", "bunny");
      Witness.ffmpeg(
          "-stream_loop",
          1,
          "-i",
          minute,
          "-t",
          SECONDS,
          "-an",
          "-vf",
          "scale=960:540",
          "-preset",
          "veryfast",
          "-crf",
          16,
          Footage.scratch("partial.mp4"));
      Files.move(Footage.scratch("partial.mp4"), source);
    }
    double originQuality = quality(source, rendition(source, 540, ORIGIN_KBPS));
    Map<Integer, Double> fixed =
        Map.of(
            270,
            quality(source, rendition(source, 270, FIXED_KBPS)),
            360,
            quality(source, rendition(source, 360, FIXED_KBPS)));
    int fixedHeight = fixed.get(270) > fixed.get(360) ? 270 : 360;
    System.out.println("Quality at " + FIXED_KBPS + " kbit/s, by height: " + new TreeMap<>(fixed));
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin =
            Nginx.serving(
                source.getParent(), scratch.folder, "add_header Access-Control-Allow-Origin *;")) {
      SlowLinkBench bench = new SlowLinkBench(scratch.folder);
      String top = origin + "/link-540-" + ORIGIN_KBPS;
      ToDoubleFunction<Viewing> judged =
          viewing -> {
            assertThat(viewing.hasEnded()).as("played to the end").isTrue();
            try {
              return quality(
                  source, Files.write(scratch.folder.resolve("seen.ts"), viewing.received()));
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          };
      String master = top + "/master.m3u8?kbps=auto";
      String media = top + "/index.m3u8?kbps=auto";
      String steady = origin + "/link-" + fixedHeight + "-" + FIXED_KBPS + "/master.m3u8";
      if (List.of(args).equals(List.of("start"))) {
        bench.startUps(
            steady,
            master,
            origin + "/" + Films.of(720, 10).getFileName() + "/master.m3u8?kbps=auto");
        return;
      }
      for (int atOnce : groupSizes(args)) {
        bench.throughProxy("master playlist, CMCD", master, true, atOnce, judged);
        bench.throughProxy("media playlist, no hints", media, false, atOnce, judged);
      }
      bench.direct("Straight from the origin", top + "/master.m3u8", originQuality);
      bench.direct("One fixed rendition", steady, fixed.get(fixedHeight));
    }
  }

  /**
   * Five viewers and their players fill two cores, which then limit the rate more than the link.
   */
  private static List<Integer> groupSizes(String[] args) {
    return args.length == 0 ? List.of(1, TRACES) : Stream.of(args).map(Integer::valueOf).toList();
  }

  /** Evenly by name, of the traces whose start can carry the fixed rate but not the origin's. */
  private static Map<String, TraceLink> links() throws IOException {
    Map<String, TraceLink> all = new TreeMap<>();
    try (Stream<Path> files = Files.list(Shared.path("traces/norway-3g"))) {
      files.forEach(
          file -> {
            TraceLink link =
                new TraceLink(
                    RateTrace.periods(file).stream()
                        .map(
                            period ->
                                new TraceLink.Period(
                                    Times.seconds(period.durationUs()),
                                    period.rate().kbps(),
                                    Times.seconds(period.latencyUs())))
                        .toList());
            if (link.arrivalSeconds(0, SECONDS * FIXED_KBPS) < SECONDS
                && link.arrivalSeconds(0, SECONDS * ORIGIN_KBPS) > SECONDS) {
              all.put(file.getFileName().toString().replaceAll("report\\.|\\.json", ""), link);
            }
          });
    }
    List<String> names = List.copyOf(all.keySet());
    all.keySet()
        .retainAll(
            IntStream.range(0, TRACES)
                .mapToObj(at -> names.get((2 * at + 1) * names.size() / (2 * TRACES)))
                .toList());
    System.out.println(TRACES + " of " + names.size() + " traces that qualify");
    return all;
  }

  /** Video at this rate with a 64 kbit/s tone, in segments of 4 s. Returns them end to end. */
  private static Path rendition(Path source, int height, int kbps) throws IOException {
    Path folder = Files.createDirectories(Footage.scratch("link-" + height + "-" + kbps));
    Path whole = folder.resolve("whole.ts");
    if (!Files.exists(folder.resolve("master.m3u8"))) {
      String coding =
          "-f lavfi -i sine=r=48000 -t %d -vf scale=-2:%d -c:v libx264 -preset veryfast -b:v %dk -maxrate %3$dk -bufsize %dk -g 120 -sc_threshold 0 -c:a aac -b:a 64k"
              .formatted(SECONDS, height, kbps, 2 * kbps);
      Witness.ffmpeg(
          Stream.of(Stream.of("-i", source), Stream.of(coding.split(" ")), Stream.of(whole))
              .flatMap(words -> words)
              .toArray());
      Witness.ffmpeg(
          "-i",
          whole,
          "-c",
          "copy",
          "-f",
          "hls",
          "-hls_time",
          4,
          "-hls_playlist_type",
          "vod",
          folder.resolve("index.m3u8"));
      Files.writeString(
          folder.resolve("master.m3u8"),
          "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=%d,CODECS=\"avc1.64001f,mp4a.40.2\",RESOLUTION=%dx%d\nindex.m3u8\n"
              .formatted(1100 * (kbps + 64), height * 16 / 9, height));
    }
    return whole;
  }

  private static double quality(Path source, Path seen) {
    return Footage.judge(source, seen).path("quality").asDouble();
  }

  /** Each group of viewers gets a proxy that has just started, with an empty cache. */
  private void throughProxy(
      String title, String url, boolean cmcd, int atOnce, ToDoubleFunction<Viewing> quality)
      throws IOException {
    String origin = server(url);
    List<TraceLink> all = List.copyOf(links.values());
    List<Outcome> outcomes = new ArrayList<>();
    for (int from = 0; from < TRACES; from += atOnce) {
      List<TraceLink> group = all.subList(from, Math.min(TRACES, from + atOnce));
      try (ProxyScratch scratch = new ProxyScratch();
          ServeProcess proxy =
              new ServeProcess(
                  List.of(), "--origin", origin, "--cache-dir", scratch.folder.toString())) {
        outcomes.addAll(play(proxy.url(url.substring(origin.length())), cmcd, group, quality));
      }
    }
    print("streamfit, " + atOnce + " at a time: " + title, outcomes);
  }

  /**
   * Only up to the first moving picture: one viewer at a time, each with a proxy that has just
   * started.
   */
  private void startUps(String fixedUrl, String originUrl, String filmUrl) throws IOException {
    Table table =
        new Table(
            "Start-up, s",
            "Trace",
            "One fixed rendition",
            "An origin's HLS, CMCD",
            "The same, no hints",
            "A film, no hints");
    double[] means = new double[4];
    try (Players players = new Players(folder)) {
      for (Map.Entry<String, TraceLink> trace : links.entrySet()) {
        double[] row = {
          startUp(players, trace.getValue(), fixedUrl, false),
          startUpThroughProxy(players, trace.getValue(), originUrl, true),
          startUpThroughProxy(players, trace.getValue(), originUrl, false),
          startUpThroughProxy(players, trace.getValue(), filmUrl, false)
        };
        table.row(trace.getKey(), row[0], row[1], row[2], row[3]);
        Arrays.setAll(means, column -> means[column] + row[column] / TRACES);
      }
    }
    table.row("Mean", means[0], means[1], means[2], means[3]);
  }

  private static double startUpThroughProxy(
      Players players, TraceLink link, String url, boolean cmcd) throws IOException {
    try (ProxyScratch scratch = new ProxyScratch();
        ServeProcess proxy =
            new ServeProcess(
                List.of(), "--origin", server(url), "--cache-dir", scratch.folder.toString())) {
      proxy.awaitIdle();
      return startUp(players, link, proxy.url(url.substring(server(url).length())), cmcd);
    }
  }

  private static double startUp(Players players, TraceLink link, String url, boolean cmcd)
      throws IOException {
    Browser page = Viewing.page(players);
    try (Relay relay = new Relay(server(url), link, 0)) {
      Viewing viewing =
          Viewing.startWithStockTimeouts(
              page, relay.url(url.substring(server(url).length())), cmcd);
      page.await("viewings[0].startupSeconds >= 0");
      double seconds = viewing.startupSeconds();
      page.open("about:blank");
      return seconds;
    }
  }

  /** All at once, since nothing is transcoded. */
  private void direct(String title, String url, double quality) throws IOException {
    print(title, play(url, false, List.copyOf(links.values()), viewing -> quality));
  }

  private List<Outcome> play(
      String url, boolean cmcd, List<TraceLink> group, ToDoubleFunction<Viewing> quality)
      throws IOException {
    String server = server(url);
    List<Relay> relays = new ArrayList<>();
    try (Players players = new Players(folder)) {
      Browser page = Viewing.page(players);
      List<Viewing> viewings = new ArrayList<>();
      for (TraceLink link : group) {
        Relay relay = new Relay(server, link, relays.size());
        relays.add(relay);
        viewings.add(
            Viewing.startWithStockTimeouts(page, relay.url(url.substring(server.length())), cmcd));
      }
      long deadlineNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
      while (System.nanoTime() < deadlineNanos && !viewings.stream().allMatch(Viewing::hasEnded)) {
        LockSupport.parkNanos(1_000_000_000);
      }
      return viewings.stream()
          .map(
              viewing ->
                  new Outcome(
                      viewing.hasEnded(),
                      viewing.stallSeconds(),
                      viewing.startupSeconds(),
                      viewing.received().length * 0.008 / SECONDS,
                      quality.applyAsDouble(viewing)))
          .toList();
    } finally {
      for (Relay relay : relays) {
        relay.close();
      }
    }
  }

  private static String server(String url) {
    return "http://" + URI.create(url).getAuthority();
  }

  private void print(String title, List<Outcome> outcomes) {
    Table table =
        new Table(title, "Trace", "Ended", "Stalled, s", "Start-up, s", "kbit/s", "Quality");
    List<String> names = List.copyOf(links.keySet());
    double[] means = new double[4];
    for (int at = 0; at < TRACES; at++) {
      Outcome outcome = outcomes.get(at);
      double[] row = {
        outcome.stallSeconds(), outcome.startupSeconds(), outcome.kbps(), outcome.quality()
      };
      table.row(names.get(at), outcome.ended(), row[0], row[1], row[2], row[3]);
      Arrays.setAll(means, column -> means[column] + row[column] / TRACES);
    }
    table.row("Mean", "", means[0], means[1], means[2], means[3]);
  }
}
