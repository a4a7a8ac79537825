package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.testing.Shared;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files with a trait that once stopped players, from cold to their end, in hls.js and dash.js.
 * {@code bin/bench every-file} plays many more.
 */
class FilePlayersTest extends WithPlayers {
  private static void assertPlays(Rig rig, String file, int languages, double seconds) {
    for (String player : List.of("hls.js", "dash.js")) {
      Players.Watched watched = players.watch(player, rig.url(file));

      assertThat(watched.languages()).as(player).isEqualTo(languages);
      assertThat(watched.seconds()).as(player).isCloseTo(seconds, within(0.3));
    }
  }

  @Test
  void twoLanguages_playWithASeekAndAChange() {
    try (Rig rig = new Rig(Fixtures.ROOT, work.resolve("cache"))) {
      assertPlays(rig, FileStreamsTest.languages(), 2, 7);
    }
  }

  @Test
  void threeFramesWithSound_play() {
    try (Rig rig = new Rig(Fixtures.ROOT, work.resolve("cache"))) {
      assertPlays(rig, Fixtures.fromBase("three.ts", "-t 0.1"), 1, 1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sound-ends-early.mp4",
        "sound-outlasts-picture.mp4",
        "starts-at-10s.mkv",
        "open-gop.mkv"
      })
  void aFileWithAKnownFault_playsToItsEnd(String name) {
    try (Rig rig = new Rig(Shared.path("media/faults"), work.resolve("cache"))) {
      assertPlays(rig, "/" + name, 1, 16);
    }
  }
}
