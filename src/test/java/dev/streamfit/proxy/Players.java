package dev.streamfit.proxy;

import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Fork;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * hls.js, dash.js and Shaka, on a page of their own server, so that they also need the proxy's
 * CORS.
 */
public final class Players implements AutoCloseable {
  private static final Path PACKAGE = Path.of("src", "test", "players").toAbsolutePath();
  private static final Map<String, String> SCRIPTS =
      Map.of(
          "hls.js",
          "hls.js/dist/hls.min.js",
          "dash.js",
          "dashjs/dist/modern/umd/dash.all.min.js",
          "shaka",
          "shaka-player/dist/shaka-player.compiled.js");

  private final Nginx pages;
  private final Browser browser;

  public Players(Path work) throws IOException {
    Fork.inTurn(Players::install);
    Path site = Files.createTempDirectory(work, "site");
    Files.writeString(
        site.resolve("players.js"),
        "const HANG_MS = "
            + Hang.LIMIT.toMillis()
            + "; "
            + script("players.js")
            + script("choosing.js"));
    for (Map.Entry<String, String> player : SCRIPTS.entrySet()) {
      Files.copy(
          PACKAGE.resolve("node_modules").resolve(player.getValue()),
          site.resolve(player.getKey() + ".js"));
      Files.writeString(
          site.resolve(player.getKey() + ".html"),
          "<!doctype html><meta charset=utf-8><video muted></video><script src=%s.js></script><script src=players.js></script>"
              .formatted(player.getKey()));
    }
    pages = Nginx.serving(site, work, "");
    browser = new Browser();
  }

  private static String script(String name) throws IOException {
    try (InputStream text = Players.class.getResourceAsStream(name)) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private static void install() {
    if (!SCRIPTS.values().stream()
        .allMatch(script -> Files.exists(PACKAGE.resolve("node_modules").resolve(script)))) {
      Witness.run(
          "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefix", PACKAGE);
    }
  }

  /** Calls a function of the scripts for a player and a URL, in a fresh page. */
  public Object start(String function, String player, String url) {
    browser.open(pages + "/" + player + ".html");
    return browser.run("return " + function + "(...arguments)", player, url);
  }

  /** The two players that can play a manifest. */
  public static List<String> of(String manifest) {
    return List.of(manifest.contains(".mpd") ? "dash.js" : "hls.js", "shaka");
  }

  /**
   * The declared bandwidth that a player ended on, and how many of the proxy's segments it asked
   * for after its start.
   */
  public record Ending(long bitsPerSecond, long oursAfterStart) {}

  /**
   * Lets a player choose for itself to the end of a stream.
   *
   * @param linkKbps how fast each download counts as, or 0 for the player as it comes, in real time
   */
  public Ending endOn(String player, String url, int linkKbps) {
    browser.open(pages + "/" + player + ".html");
    Map<?, ?> ending = (Map<?, ?>) browser.run("return endOn(...arguments)", player, url, linkKbps);
    return new Ending((Long) ending.get("bitsPerSecond"), (Long) ending.get("oursAfterStart"));
  }

  /** What a player made of a file: its sound tracks, and the time at which it ended. */
  public record Watched(long languages, double seconds) {}

  /**
   * Plays a file's HLS or DASH to its end, with a seek, a change of language if it has several, and
   * its lowest rendition for the rest.
   */
  public Watched watch(String player, String fileUrl) {
    Map<?, ?> watched =
        (Map<?, ?>)
            start(
                "watch",
                player,
                fileUrl + (player.equals("dash.js") ? "/manifest.mpd" : "/master.m3u8"));
    return new Watched(
        (Long) watched.get("languages"), ((Number) watched.get("seconds")).doubleValue());
  }

  public Browser browser() {
    return browser;
  }

  @Override
  public void close() {
    browser.close();
    pages.close();
  }
}
