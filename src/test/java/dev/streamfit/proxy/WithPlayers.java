package dev.streamfit.proxy;

import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** One browser with the players, for all tests of a class. */
@NeedsPrograms
abstract class WithPlayers {
  @TempDir static Path work;
  static Players players;

  @BeforeAll
  static void start() throws IOException {
    players = new Players(work);
  }

  @AfterAll
  static void stop() {
    players.close();
  }
}
