package dev.streamfit.proxy;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A proxy before an origin that can misbehave, anew for each test. */
abstract class BehindAProxy {
  @TempDir Path work;
  FakeOrigin origin;
  Rig rig;
  String shortFile;

  @BeforeEach
  void start() throws IOException {
    shortFile = Fixtures.fromBase("short.mp4", "-t 4 -c copy");
    origin = new FakeOrigin(Fixtures.ROOT);
    rig = new Rig(origin, work);
  }

  @AfterEach
  void stop() {
    rig.close();
    origin.close();
  }

  void restart(Object place, String... settings) {
    rig.close();
    rig = new Rig(place, work, settings);
  }
}
