package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** On a fast link, a real player gets from the proxy what it would get from the origin. */
class NeverWorseTest extends WithPlayers {
  private static final int FAST_KBPS = 26_000;

  /** A player may begin on a low rendition, until it has measured the link. */
  private static final int STARTING_SEGMENTS = 2;

  private static void assertNeverWorse(Path folder, String manifest) throws IOException {
    try (Nginx nginx = Nginx.serving(folder, work, Packaged.CORS);
        Rig rig = new Rig(nginx, work.resolve("cache"), "cache-size=off")) {
      assertThat(rig.get(manifest).ok().text())
          .as("what the proxy adds")
          .containsPattern("sf=|sf_s=");
      for (String player : Players.of(manifest)) {
        Players.Ending direct = players.endOn(player, nginx + manifest, FAST_KBPS);
        double before = rig.metric("streamfit_transcodes_total");

        assertThat(players.endOn(player, rig.url(manifest), FAST_KBPS))
            .as(player)
            .isEqualTo(new Players.Ending(direct.bitsPerSecond(), 0));
        assertThat(rig.metric("streamfit_transcodes_total") - before)
            .as(player + "'s transcodes")
            .isLessThanOrEqualTo(STARTING_SEGMENTS);
      }
    }
  }

  static List<String> kinds() {
    return Packaged.KINDS;
  }

  static List<String> shared() {
    return Packaged.SHARED;
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aLadderFromFfmpeg_endsOnTheSameRendition(String kind) throws IOException {
    assertNeverWorse(Fixtures.ROOT, Packaged.byFfmpeg(kind));
  }

  @ParameterizedTest
  @MethodSource("shared")
  void aStreamFromAnotherPackager_endsOnTheSameRendition(String manifest) throws IOException {
    assertNeverWorse(Shared.path("media/streams"), manifest);
  }

  @Test
  void onASlowLink_theSamePlayersTakeWhatWasAdded() throws IOException {
    try (Nginx nginx = Nginx.serving(Fixtures.ROOT, work, Packaged.CORS);
        Rig rig = new Rig(nginx, work.resolve("cache"))) {
      for (String manifest : List.of(Packaged.byFfmpeg("ts"), Packaged.byFfmpeg("dash"))) {
        String player = Players.of(manifest).get(0);

        assertThat(players.endOn(player, rig.url(manifest), 200).bitsPerSecond())
            .as(player)
            .isLessThan(players.endOn(player, nginx + manifest, 200).bitsPerSecond());
      }
    }
  }

  @Test
  void dashJs_startsOnTheOriginsLowestAsItWouldHave() {
    try (Rig rig = new Rig(Fixtures.ROOT, work.resolve("start"))) {
      String mpd = Packaged.byFfmpeg("dash-alone");
      players.endOn("dash.js", rig.url(mpd), FAST_KBPS);

      assertThat(rig.get(mpd).ok().text()).contains("-fit");
      assertThat(rig.metric("streamfit_transcodes_total")).isZero();
      assertThat(
              players
                  .browser()
                  .run(
                      "return performance.getEntriesByType('resource').findLast((entry) => isOrigins(entry.name)).responseStart > 0"))
          .as("it may time segments")
          .isEqualTo(true);
    }
  }
}
