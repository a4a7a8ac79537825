package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A whole file at a rate, before it is cached and so before its length is known. */
@NeedsPrograms
class WholeFileTest extends BehindAProxy {
  private static final String KEY = "0123456789abcdef";

  private static int boxContent(byte[] file, String type) {
    return new String(file, ISO_8859_1).indexOf(type) + 4;
  }

  @Test
  void theHeaderStatesTheDuration_andTheIndexStillFindsTheFragments() {
    byte[] body = rig.get(shortFile + "?kbps=300", "Range", "bytes=0-").ok().body();
    ByteBuffer file = ByteBuffer.wrap(body);
    double milliseconds =
        1000 * Witness.stream(Fixtures.file(shortFile), "v").path("duration").asDouble();

    assertThat((double) file.getLong(boxContent(body, "mehd") + 4))
        .isCloseTo(milliseconds, within(1.0));
    assertThat((double) file.getInt(boxContent(body, "mvhd") + 16))
        .isCloseTo(milliseconds, within(1.0));
    assertThat(file.getInt(boxContent(body, "mdhd") + 16))
        .as("what Apple's players would add to the fragments")
        .isZero();
    assertThat(file.getLong(boxContent(body, "tfra") + 24)).isEqualTo(boxContent(body, "moof") - 8);
    assertThat(rig.get(shortFile + "?kbps=300").body()).as("from the cache").isEqualTo(body);
  }

  @Test
  void ffmpegKnowsTheDurationFromTheFirstBytes() {
    Rig.Answer answer = rig.get(Fixtures.base() + "?kbps=200", "User-Agent", "Lavf/61.7.100").ok();
    assertThat(answer.header("Cache-Control")).isEqualTo("no-store");
    byte[] body = answer.body();
    Path start = Evidence.joined(work, List.of(Arrays.copyOf(body, body.length / 4)));

    assertThat(Witness.stream(start, "v").path("duration").asDouble()).isCloseTo(12, within(0.1));
  }

  @Test
  void aProbeIsSentToTheSignedHls_withTheRateAndTheOriginsQuery() {
    restart(origin, "signing-key=" + KEY);
    String url =
        new UrlSigner(KEY)
            .until(Instant.now().getEpochSecond() + 3600)
            .link(shortFile + "?token=a%20b", Map.of("kbps", "300"));

    for (String method : List.of("GET", "HEAD")) {
      Rig.Answer probe = Rig.send(method, rig.url(url), "Range", "bytes=0-1");

      assertThat(probe.status()).isEqualTo(302);
      assertThat(probe.header("Cache-Control")).contains("no-store");
      assertThat(probe.header("Location"))
          .startsWith(shortFile + "/master.m3u8?token=a%20b&kbps=300&");
      assertThat(rig.get(probe.header("Location")).links()).isNotEmpty();
    }
  }

  @Test
  void withAutoAProbeEndsOnTheHlsAtTheViewersRate() {
    String fixed =
        rig.get(shortFile + "?kbps=auto", "Range", "bytes=0-1", "Downlink", "0.4")
            .header("Location");

    assertThat(rig.get(fixed, "Range", "bytes=0-1").header("Location"))
        .isEqualTo(fixed.replace("?", "/master.m3u8?"))
        .containsPattern("kbps=\\d+");
  }

  @Test
  void aRangeGetsTheWholeFile_untilThatIsCached() {
    byte[] whole = rig.get(shortFile + "?kbps=300", "Range", "bytes=0-1023").ok().body();
    Rig.Answer part = rig.get(shortFile + "?kbps=300", "Range", "bytes=5000-");
    assertThat(part.status()).isEqualTo(206);
    assertThat(part.body()).isEqualTo(Arrays.copyOfRange(whole, 5000, whole.length));
    assertThat(rig.get(shortFile + "?kbps=300", "Range", "bytes=0-1").status()).isEqualTo(206);
    Rig.Answer resumed = rig.get(shortFile + "?kbps=250", "Range", "bytes=5000-").ok();
    assertThat(boxContent(resumed.body(), "ftyp")).isEqualTo(8);
    assertThat(resumed.header("Cache-Control")).doesNotContain("no-store");
  }

  @Test
  void chromiumShowsTheTrueLength_andSeeksIfItPlaysHls() {
    String film = Fixtures.make("minute.mp4", "-stream_loop 4 -i @" + Fixtures.base() + " -c copy");
    try (Browser browser = new Browser()) {
      browser.open(rig.url(film + "?kbps=300"));
      browser.await("(window.video = document.querySelector('video'))?.currentTime > 0");

      assertThat(((Number) browser.run("return video.duration")).doubleValue())
          .isCloseTo(60, within(0.5));
      if ((Boolean)
          browser.run("return parseInt(navigator.userAgent.split('Chrome/')[1]) >= 142")) {
        browser.run("video.currentTime = 50");
        browser.await("!video.seeking && video.currentTime > 50.3 && video.videoWidth");
        assertThat(rig.accessLog()).contains("/master.m3u8");
      }
    }
  }
}
