package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real players, in Chromium, on streams from other packagers, with nginx as the origin. */
class PlayersTest extends WithPlayers {

  private static void tour(Rig rig, String target) {
    for (String player : Players.of(target)) {
      assertThat((Long) players.start("tour", player, rig.url(target)))
          .as(player + "'s renditions")
          .isGreaterThan(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hls-ts-byterange/master.m3u8, 1794",
    "hls-ts-webvtt-discontinuity/index.m3u8, 205",
    "hls-ts-timestamp-wrap/playlist.m3u8, 480",
    "hls-ts-aes128/prog_index.m3u8, 1080",
    "cmaf-hls-dash-separate-audio/playlist.m3u8, 90",
    "cmaf-hls-dash-separate-audio/manifest.mpd, 90",
    "dash-segmentbase/dash.mpd, 1500",
    "dash-template-number/manifest.mpd, 300"
  })
  void aSharedStreamPlaysSeeksAndSwitches(String entry, int frames) throws IOException {
    Path streams = Shared.path("media/streams");
    // Two of the streams are bare media playlists, and a switch needs a master.
    // Unless it is told the codecs, Shaka expects sound, which the encrypted stream lacks.
    String codecs = entry.contains("aes128") ? ",CODECS=\"avc1.64001e\"" : "";
    String variant = "#EXT-X-STREAM-INF:BANDWIDTH=400000" + codecs;
    String master = "location ~ /around-(.*)$ { return 200 '#EXTM3U\\n" + variant + "\\n$1\\n'; }";
    boolean bare = Files.readString(streams.resolve(entry)).contains("#EXTINF");
    try (Nginx nginx = Nginx.serving(streams, work, master);
        Rig rig = new Rig(nginx, work.resolve("cache"))) {
      String target = "/" + (bare ? entry.replace("/", "/around-") : entry);
      tour(rig, target);

      Rig.Answer manifest = rig.get(target);
      boolean dash = entry.endsWith("mpd");
      String lowest = dash ? "" + manifest.find("(-fit)").size() : "0";
      String url = dash ? rig.url(target) : manifest.links().get(manifest.links().size() - 1);
      int divisor =
          Integer.parseInt(
              manifest.find("kbps=\\d+&(?:amp;)?sf=1_[a-z]+_\\w+?_(\\d+)_").stream()
                  .reduce((first, last) -> last)
                  .orElseThrow());
      assertThat(Evidence.framesPlayed(url, lowest))
          .isBetween((long) frames / divisor - 12, (long) frames / divisor + 1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"master.m3u8", "manifest.mpd"})
  void aPlainFilePlaysSeeksAndSwitches(String manifest) {
    try (Rig rig = new Rig(Fixtures.file(Fixtures.base()).getParent(), work.resolve("cache"))) {
      tour(rig, "/base.mp4/" + manifest);
    }
  }

  private static void assertPlaysOurs(Rig rig, String target) {
    for (String player : Players.of(target)) {
      assertThat((Long) players.start("playLowest", player, rig.url(target)))
          .as(player + "'s adapted segments")
          .isPositive();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"hevc", "webm-cues", "webm-list"})
  void h264FromAnMpdInAnotherCodec_plays(String kind) {
    try (Rig rig = new Rig(Fixtures.ROOT, work.resolve("cache"))) {
      // Chromium on Linux has no HEVC, so it must find the added set by itself.
      assertPlaysOurs(rig, DashFixtures.inCodec(kind) + (kind.equals("hevc") ? "" : "?kbps=100"));
    }
  }

  @Test
  void avc3RenditionsThatFollowTheLink_play() {
    try (Rig rig = new Rig(Fixtures.ROOT, work.resolve("cache"))) {
      assertPlaysOurs(rig, Fixtures.master(Fixtures.fmp4()) + "?kbps=auto");
      assertPlaysOurs(rig, Fixtures.dash("timeline", "-use_timeline 1") + "?kbps=auto");
    }
  }

  @Test
  void anMpdWhoseQueryGoesWithEachSegment_playsAdaptedAndAsItIs() throws IOException {
    String descriptor =
        "<EssentialProperty schemeIdUri='urn:mpeg:dash:urlparam:2014' xmlns:up='urn:mpeg:dash:schema:urlparam:2014'><up:UrlQueryInfo queryTemplate='$querypart$' useMPDUrlQuery='true'/></EssentialProperty>";
    String mpd =
        Fixtures.write(
            "timeline/query.mpd",
            Files.readString(Fixtures.file(Fixtures.dash("timeline", "-use_timeline 1")))
                .replace("<Representation", descriptor + "<Representation"));
    try (Nginx nginx =
            Nginx.serving(Fixtures.ROOT, work, "if ($arg_token != abc) { return 403; }");
        Rig rig = new Rig(nginx, work.resolve("cache"))) {
      assertPlaysOurs(rig, mpd + "?token=abc&kbps=250");
      assertThat((Long) players.start("tour", "dash.js", rig.url(mpd + "?token=abc")))
          .isGreaterThan(1);
    }
  }

  @Test
  void theDashboardPlaysTheOriginalBesideTheResultAndShowsTheDecision() throws IOException {
    Browser browser = players.browser();
    Files.write(
        Fixtures.file("/<b>odd.mp4"),
        Fixtures.bytes(Fixtures.fromBase("short.mp4", "-t 4 -c copy")));
    try (Rig rig =
        new Rig(Fixtures.ROOT, work.resolve("dashboard"), "signing-key=0123456789abcdef")) {
      browser.open(rig.adminUrl());
      browser.errors();
      browser.await("document.getElementById('rate-text').textContent");
      for (String path :
          List.of(Fixtures.dash("timeline", "-use_timeline 1"), Fixtures.ts(), "/<b>odd.mp4")) {
        browser.run(
            "path.value = arguments[0]; rate.value = 4; rate.oninput(); rate.onchange()", path);
        browser.await(
            "result.currentTime > 1 && original.currentTime > 0.5 && result.videoWidth && original.videoWidth");
      }
      browser.await("decisions.rows[0]?.cells[1].textContent.startsWith('/<b>odd.mp4/')");
      browser.screenshot("dashboard");

      assertThat((String) browser.run("return document.body.innerText"))
          .contains("200 kbit/s", "predicted quality", "320×180", "Cache hits");
      assertThat(browser.errors()).isEmpty();
      rig.get("/%3Ci%3E.mp4?token=abc");
      browser.await("errors.textContent.includes('/<i>.mp4: not found')");
      browser.run(
          "[...streams.querySelectorAll('button')].find((each) => each.textContent === '/<b>odd.mp4/master.m3u8').click()");
      browser.await(
          "path.value === '/%3Cb%3Eodd.mp4/master.m3u8' && original.src.startsWith('blob:') && result.currentTime > 1 && original.currentTime > 0.5");
      assertThat(rig.get(rig.adminUrl() + "/_streamfit/state").text()).doesNotContain("token");
    }
  }
}
