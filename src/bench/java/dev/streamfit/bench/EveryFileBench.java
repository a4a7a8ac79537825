package dev.streamfit.bench;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.Players;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.transcode.probe.SourceInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Plays every faulty, awkward and wide file that {@code transcode} accepts, from cold, in hls.js
 * and dash.js. The arguments name files.
 */
public final class EveryFileBench {
  private EveryFileBench() {}

  public static void main(String[] args) throws IOException {
    Path media = Shared.path("media");
    List<String> names = new ArrayList<>(List.of(args));
    for (String folder :
        args.length > 0 ? List.<String>of() : List.of("faults", "awkward", "wide")) {
      try (Stream<Path> files = Files.list(media.resolve(folder))) {
        files
            .filter(EveryFileBench::isAccepted)
            .map(file -> media.relativize(file).toString())
            .sorted()
            .forEach(names::add);
      }
    }
    Table table = new Table(names.size() + " files", "File", "hls.js", "dash.js");
    int played = 0;
    try (ProxyScratch scratch = new ProxyScratch();
        Players players = new Players(scratch.folder);
        ServeProcess proxy = scratch.serve(media, "--cache-size", "off")) {
      for (String name : names) {
        List<String> outcomes =
            Stream.of("hls.js", "dash.js")
                .map(player -> outcome(players, player, proxy.url("/" + name)))
                .toList();
        played += outcomes.stream().allMatch(outcome -> outcome.startsWith("ended")) ? 1 : 0;
        table.row(name, outcomes.get(0), outcomes.get(1));
      }
    }
    System.out.println(played + " of " + names.size() + " played to their end in both");
  }

  private static boolean isAccepted(Path file) {
    try {
      SourceInfo.read(Source.of(file));
      return !file.toString().matches(".*\\.(md|[ct]sv)");
    } catch (StreamfitException refused) {
      return false;
    }
  }

  private static String outcome(Players players, String player, String url) {
    try {
      Players.Watched watched = players.watch(player, url);
      return String.format(
          Locale.ROOT, "ended at %.1f s, %d sound tracks", watched.seconds(), watched.languages());
    } catch (RuntimeException e) {
      return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    }
  }
}
