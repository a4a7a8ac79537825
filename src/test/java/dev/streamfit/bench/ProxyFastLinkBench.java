package dev.streamfit.bench;

import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Packaged;
import dev.streamfit.proxy.Players;
import dev.streamfit.proxy.Relay;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;

/**
 * Lets stock players play each stream to its end on a fast link, with and without the proxy. An
 * argument picks the streams whose paths hold it.
 */
public final class ProxyFastLinkBench {
  private static final int LINK_KBPS = 26_000;

  private ProxyFastLinkBench() {}

  public static void main(String[] args) throws Exception {
    Table table =
        new Table(
            "The rendition that a player ends on, in kbit/s",
            "Stream",
            "Player",
            "Direct",
            "Through the proxy",
            "Our segments after the start",
            "Transcodes");
    try (ProxyScratch scratch = new ProxyScratch();
        Players players = new Players(scratch.folder)) {
      Predicate<String> wanted = manifest -> args.length == 0 || manifest.contains(args[0]);
      compare(
          table,
          scratch,
          players,
          Fixtures.ROOT,
          Packaged.KINDS.stream().map(Packaged::byFfmpeg).filter(wanted).toList());
      compare(
          table,
          scratch,
          players,
          Shared.path("media/streams"),
          Packaged.SHARED.stream().filter(wanted).toList());
    }
  }

  private static void compare(
      Table table, ProxyScratch scratch, Players players, Path folder, List<String> manifests)
      throws IOException {
    try (Nginx origin = Nginx.serving(folder, scratch.folder, Packaged.CORS);
        ServeProcess proxy = scratch.serve(origin, "--cache-size", "off")) {
      for (String manifest : manifests) {
        for (String player : Players.of(manifest)) {
          double before = proxy.metric("streamfit_transcodes_total");
          Players.Ending direct = endOn(players, player, origin.toString(), manifest);
          Players.Ending proxied = endOn(players, player, proxy.url(""), manifest);
          table.row(
              manifest,
              player,
              direct.bitsPerSecond() / 1000,
              proxied.bitsPerSecond() / 1000,
              proxied.oursAfterStart(),
              Math.round(proxy.metric("streamfit_transcodes_total") - before));
        }
      }
    }
  }

  private static Players.Ending endOn(
      Players players, String player, String server, String manifest) throws IOException {
    try (Relay link = new Relay(server, Relay.steady(LINK_KBPS), 0)) {
      return players.endOn(player, link.url(manifest), 0);
    }
  }
}
