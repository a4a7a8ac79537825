package dev.streamfit.bench;

import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Packaged;
import dev.streamfit.proxy.Players;
import dev.streamfit.proxy.Relay;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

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
            "Transcodes",
            "Slowest answer, s");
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
      compare(
          table,
          scratch,
          players,
          scratch.folder,
          Stream.of("/heavy/master.m3u8", "/heavy/index.mpd")
              .filter(wanted)
              .map(name -> heavy(scratch, name))
              .toList());
    }
  }

  /**
   * Forty seconds of 720p at 7 Mbit/s alone. That is above where any of the players starts, and
   * slow to transcode.
   */
  private static String heavy(ProxyScratch scratch, String manifest) {
    Path file = scratch.folder.resolve(manifest.substring(1).replace("master", "media"));
    file.getParent().toFile().mkdirs();
    String packaging =
        manifest.endsWith("mpd")
            ? "-f dash -seg_duration 4"
            : "-f hls -hls_time 4 -hls_playlist_type vod -master_pl_name master.m3u8";
    List<Object> words =
        new ArrayList<>(List.of("-stream_loop", -1, "-i", Shared.clip("bunny.mp4")));
    words.addAll(
        List.of(
            ("-t 40 -an -vf scale=1280:720 -c:v libx264 -preset superfast -b:v 7M -sc_threshold 0 -g 1000 -force_key_frames expr:gte(t,n_forced*4) "
                    + packaging)
                .split(" ")));
    words.add(file);
    Witness.ffmpeg(words.toArray());
    return manifest;
  }

  private static void compare(
      Table table, ProxyScratch scratch, Players players, Path folder, List<String> manifests)
      throws IOException {
    try (Nginx origin = Nginx.serving(folder, scratch.folder, Packaged.CORS)) {
      for (String manifest : manifests) {
        for (String player : Players.of(manifest)) {
          Players.Ending direct = endOn(players, player, origin.toString(), manifest);
          // A first visit to a proxy that has just started, with its default settings.
          try (ServeProcess proxy =
              new ServeProcess(
                  List.of(),
                  "--origin",
                  origin.toString(),
                  "--cache-dir",
                  Files.createTempDirectory(scratch.folder, "cache").toString())) {
            Players.Ending proxied = endOn(players, player, proxy.url(""), manifest);
            table.row(
                manifest,
                player,
                direct.bitsPerSecond() / 1000,
                proxied.bitsPerSecond() / 1000,
                proxied.oursAfterStart(),
                Math.round(proxy.metric("streamfit_transcodes_total")),
                proxy.metric("streamfit_answer_seconds_max"));
          }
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
