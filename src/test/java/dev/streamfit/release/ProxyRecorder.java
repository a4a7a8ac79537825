package dev.streamfit.release;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Plays from the release's proxy, and keeps its URLs, first segments, cache and configuration. */
final class ProxyRecorder {
  static final String KEY = "a-key-for-tests-only";

  private static final String SERVE =
      "serve --json --listen 0 --admin 0 --origin origin --prefetch off";
  private static final List<String> CACHED =
      List.of("hls-ranges", "hls-aes", "dash-template", "file-dash");

  /** Every key but those for TLS, which would need a private key. None has its default. */
  private static final String CONFIG =
      """
      {
        "version": 1,
        "origin": ["origin", "/other=origin/ts"],
        "listen": "127.0.0.1:0",
        "admin": "127.0.0.1:0",
        "cache-dir": "new/own-cache",
        "cache-size": "50MB",
        "workers": 3,
        "queue": 5,
        "prefetch": true,
        "profile": "stored/profile.json",
        "rates": [40, 50, 70, 400],
        "default-kbps": "auto",
        "max-kbps": 50,
        "budget": "20M",
        "switch-resolution": "on",
        "signing-key": "%s",
        "cors": ["%s"],
        "origin-timeout": "2m",
        "client-timeout": 90,
        "stop-timeout": "500ms",
        "access-log": "new/access.log"
      }
      """;

  private final Installation installation;
  private final Release release;
  private final Map<String, Viewing> viewings = new LinkedHashMap<>();

  ProxyRecorder(Installation installation, Release release) {
    this.installation = installation;
    this.release = release;
  }

  void record() throws Exception {
    try (Launched proxy = installation.start(release, Map.of(), SERVE + " --cache-dir new/cache")) {
      String url = proxy.address("url");
      view(url, "hls-ts", "/ts/master.m3u8?kbps=50");
      view(url, "hls-ts-auto", "/ts/master.m3u8?kbps=auto");
      view(url, "hls-fmp4", "/fmp4/master.m3u8?kbps=30");
      view(url, "hls-fmp4-auto", "/fmp4/master.m3u8?kbps=auto");
      view(url, "hls-ranges", "/ranges/media.m3u8?kbps=60");
      view(url, "hls-ladder", "/ranges/master.m3u8");
      view(url, "hls-aes", "/aes/media.m3u8?kbps=40");
      view(url, "dash-template", "/template/manifest.mpd?kbps=30");
      view(url, "dash-base", "/base/manifest.mpd?kbps=20");
      view(url, "dash-base-auto", "/base/manifest.mpd?kbps=auto");
      view(url, "file-hls", "/film.mp4/master.m3u8");
      view(url, "file-hls-rate", "/film.mp4/master.m3u8?kbps=40");
      view(url, "file-dash", "/film.mp4/manifest.mpd?kbps=30");
      viewings.put("routes", new Viewing("routes", List.of(), visit(url, routes()), List.of()));
    }
    try (Launched proxy =
        installation.start(
            release, Map.of(), SERVE + " --cache-dir new/cache --signing-key " + KEY)) {
      String url = proxy.address("url");
      view(url, "signed-hls", sign("/fmp4/master.m3u8?kbps=30"), "signing-key=" + KEY);
      view(url, "signed-dash", sign("/base/manifest.mpd?kbps=20"), "signing-key=" + KEY);
    }
    release.writeJson("viewings.json", viewings.values());
    recordCache();
    recordConfiguration();
  }

  /** The documented requests that no manifest leads to. */
  private static List<Link> routes() {
    return Stream.of(
            "/_streamfit/health",
            "/brief.mp4",
            "/brief.mp4 bytes=0-99",
            "/brief.mp4?kbps=40",
            "/brief.mp4?kbps=auto",
            "/brief.mp4?kbps=5000",
            "/brief.mp4?kbps=fast",
            "/missing.mp4?kbps=30",
            "/ts/media1.ts?kbps=50",
            "/aes/media.m3u8?kbps=40&sf_quality=ssim",
            "/aes/media.m3u8?kbps=40&sf_quality=psnr",
            "/aes/media.m3u8?kbps=40&sf_quality=sg-sim",
            "/template/manifest.mpd?sf_quality=mdvqm")
        .map(Link::parse)
        .toList();
  }

  private String sign(String target) throws IOException {
    return Invocation.run(
            release, "serve --sign-for 36500d --signing-key " + KEY + " --sign " + target)
        .succeeded()
        .out()
        .strip();
  }

  private void view(String url, String name, String manifest, String... settings) throws Exception {
    Crawler crawler = new Crawler(url, manifest);
    List<Viewing.Play> plays = new ArrayList<>();
    for (Track track : crawler.tracks) {
      String first = track.segments().get(0).target();
      if (first.contains("sf_make=")) {
        String opening =
            "openings/" + name + "-" + plays.size() + (track.init() == null ? ".ts" : ".mp4");
        Files.write(release.newFile(opening), track.opening(url));
        Path whole = Files.copy(release.file(opening), release.newFile("new/" + opening));
        Files.write(whole, track.rest(url), APPEND);
        Decoded shown = Decoded.of(whole, !first.contains("sf_make=audio"));
        plays.add(
            new Viewing.Play(
                opening,
                track,
                shown.pictures().size(),
                Math.round(shown.soundSeconds() * 1000) / 1000.0));
      }
    }
    assertThat(plays).as("what is adapted of %s", manifest).isNotEmpty();
    viewings.put(
        name, new Viewing(name, List.of(settings), visit(url, List.copyOf(crawler.links)), plays));
  }

  private static List<Visit> visit(String url, List<Link> links) throws IOException {
    List<Visit> visits = new ArrayList<>();
    for (Link link : links) {
      visits.add(new Visit(link, Visit.factsOf(link, link.get(url, Link.SLOW_KBPS))));
    }
    return visits;
  }

  private Link segment(String viewing, int number) {
    return viewings.get(viewing).plays().get(0).track().segments().get(number);
  }

  /** A run of its own, so that the cache has only one entry of each kind. */
  private void recordCache() throws Exception {
    List<Link> links = new ArrayList<>(List.of(Link.parse("/brief.mp4?kbps=40")));
    CACHED.forEach(name -> links.add(segment(name, 1)));
    List<CacheEntry> entries = new ArrayList<>();
    try (Launched proxy =
        installation.start(release, Map.of(), SERVE + " --cache-dir stored/cache")) {
      for (Link link : links) {
        entries.add(CacheEntry.of(link, link.get(proxy.address("url"), Link.SLOW_KBPS)));
      }
    }
    release.writeJson("cache.json", entries);
  }

  private void recordConfiguration() throws IOException {
    Files.writeString(release.file("stored/config.json"), CONFIG.formatted(KEY, Link.PAGE));
    List<String> targets =
        List.of(
            "/other/media0.ts",
            "/ts/media0.ts?kbps=50",
            sign("/ts/media0.ts?kbps=60"),
            sign("/ts/media0.ts?kbps=auto"),
            sign("/ts/media.m3u8"),
            sign("/ranges/master.m3u8?kbps=400&sf_quality=mdvqm"),
            sign("/brief.mp4?kbps=400"),
            sign(segment("file-dash", 0).target().replace("kbps=30", "kbps=40")));
    ConfiguredProxy seen = ConfiguredProxy.run(installation, release, targets);
    release.writeJson("config-effects.json", seen.effects());
    for (Map.Entry<String, String> output : seen.outputs().entrySet()) {
      // The JVM's own metrics tell of the machine, and are not the product's to keep.
      Files.write(
          release.file("outputs/" + output.getKey()),
          output.getValue().lines().filter(line -> !line.contains("jvm_")).toList());
    }
  }
}
