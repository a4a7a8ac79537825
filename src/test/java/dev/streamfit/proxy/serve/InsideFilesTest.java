package dev.streamfit.proxy.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which paths count as inside a file, and which stay the origin's own. */
@NeedsPrograms
class InsideFilesTest {
  private static final String OWN =
      """
  location /v1.2/ { return 403 "own refusal"; }
  location = /x.ism { return 200 "<smil/>"; }
  location /x.ism/ { return 410; }
  location = /a.b/play { return 200 "own page"; }
  location = /c.d/play { return 404 "own 404"; }
  location = /kinds/own.ts/play { return 200 "own page"; }
  location /kinds/bucket.ts/ { return 403; }
  """;

  @TempDir Path work;

  private static String clip(String name, String arguments) {
    return Fixtures.fromBase("kinds/" + name, "-t 1 -s 176x144 " + arguments);
  }

  @ParameterizedTest
  @CsvSource({
    "a.ts, -c:v libx264",
    "A.M2TS, -f mpegts",
    "a.mpg, -ac 2",
    "a.wmv, -ac 2",
    "a.vob, -ac 2",
    "a.gif, -an",
    "a.h264, -an",
    "a.ogv, -ac 2",
    "a.mxf, -r 25",
    "a.3gp, -an",
    "a.y4m, -an",
    "no-extension, -f matroska"
  })
  void anyFileThatCanBeRead_hasAPageAndBothManifests(String name, String arguments) {
    String file = clip(name, arguments);
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      assertThat(rig.get(file + "/play").ok().text()).contains("<video");
      assertThat(rig.get(file + "/manifest.mpd").ok().text()).contains("<MPD");
      rig.get(rig.get(rig.get(file + "/master.m3u8").links().get(0)).links().get(0)).ok();
    }
  }

  @Test
  void aServersOwnAnswersStand_unlessItHasOnlyTheFile() throws IOException {
    try (Nginx nginx = Nginx.serving(Fixtures.ROOT, work, OWN);
        Rig rig = new Rig(nginx, work.resolve("cache"))) {
      assertThat(rig.get("/v1.2/master.m3u8").status()).isEqualTo(403);
      assertThat(rig.get("/v1.2/play").text()).isEqualTo("own refusal");
      assertThat(rig.get("/x.ism/manifest.mpd").status()).isEqualTo(410);
      assertThat(rig.get("/x.ism/play").status()).isEqualTo(410);
      assertThat(rig.get("/a.b/play").text()).isEqualTo("own page");
      assertThat(rig.get("/c.d/play", "Accept", "text/html").text()).isEqualTo("own 404");
      assertThat(rig.get(clip("own.ts", "-c:v libx264") + "/play").text()).isEqualTo("own page");
      assertThat(rig.get("/none.mkv/play").text()).isEqualTo("/none.mkv: not found\n");
      String file = clip("bucket.ts", "-c:v libx264");
      assertThat(rig.get(file + "/play?id=1&kbps=300").ok().find("data-master=\"([^\"]*)"))
          .containsExactly("master.m3u8?id=1&kbps=300");
      assertThat(rig.get(file + "/master.m3u8").links()).isNotEmpty();
    }
  }
}
