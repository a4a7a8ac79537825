package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.pages.PageLinks;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.BrowserTab;
import dev.streamfit.testing.Firefox;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The play page, from a folder's page on, in real browsers. */
@NeedsPrograms
class PlayPageTest {
  private static final String VIDEO = "document.querySelector('video')";
  private static final String CUES =
      "[..."
          + VIDEO
          + ".textTracks].filter((track) => track.mode === 'showing').flatMap((track) => [...track.activeCues ?? []]).map((cue) => cue.text).join()";

  @TempDir static Path work;
  private static Browser chromium;
  private static Rig rig;

  @BeforeAll
  static void start() {
    Fixtures.write("play/en.srt", "1\n00:00:00,000 --> 00:00:08,000\nHello\n");
    Fixtures.write("play/fr.srt", "1\n00:00:00,000 --> 00:00:08,000\nSalut\n");
    Fixtures.fromBase(
        "play/films/<b>a film.mkv",
        "-i @/play/en.srt -i @/play/fr.srt -t 8 -map 0:v -map 0:a -map 0:a -map 1 -map 2 -c copy "
            + "-metadata:s:a:0 language=eng -metadata:s:a:1 language=ger -metadata:s:s:0 language=eng -metadata:s:s:1 language=fre -disposition:s:0 0");
    Fixtures.fromBase("play/films/sound.mp4", "-t 1 -vn -c copy");
    rig =
        new Rig(
            Fixtures.file("/play/films"),
            work.resolve("cache"),
            "browse=on",
            "signing-key=0123456789abcdef");
    chromium = new Browser();
  }

  @AfterAll
  static void stop() {
    chromium.close();
    rig.close();
  }

  private static String signed(String target) {
    return rig.sign(target, Instant.now().plus(Duration.ofDays(1)));
  }

  private static void choose(BrowserTab tab, String menu, String label) {
    String find =
        "[...%s.options].findIndex((each) => each.text.includes('%s'))".formatted(menu, label);
    tab.await(find + " >= 0");
    tab.text(
        "(%1$s.selectedIndex = %2$s, %1$s.dispatchEvent(new Event('change')))"
            .formatted(menu, find));
  }

  private static void watchFromTheFolder(BrowserTab tab, String folderUrl) {
    tab.open(folderUrl);
    tab.await("document.images[0].naturalWidth === 480");
    tab.open(tab.text("document.querySelector('li a').href"));
    tab.await(VIDEO + ".currentTime > 0 && " + VIDEO + ".videoWidth");
    assertThat(tab.text("document.querySelector('h1').textContent")).isEqualTo("<b>a film.mkv");
    tab.text(VIDEO + ".pause()");
    choose(tab, "subtitles", "French");
    tab.text(VIDEO + ".currentTime = 1");
    tab.await(CUES + " === 'Salut'");
    String requests =
        "performance.getEntriesByType('resource').filter((each) => each.name.includes('%s')).length";
    tab.text("performance.clearResourceTimings()");
    choose(tab, "sound", "German");
    tab.await(requests.formatted("sf_make=audio"));
    choose(tab, "quality", tab.text("quality.options[quality.length - 1].text"));
    tab.text("(%1$s.currentTime = 5, %1$s.playbackRate = 2, %1$s.play())".formatted(VIDEO));
    tab.await(VIDEO + ".ended || !failure.hidden");
    assertThat(tab.text("message.textContent")).isEmpty();
    assertThat(tab.text("[sound, subtitles].map((menu) => menu.value)")).isEqualTo("German,French");
    assertThat(tab.text("quality.selectedIndex === quality.length - 1")).isEqualTo("true");
  }

  @Test
  void chromium_playsWithEachMenu_signedAndBehindAPrefix() throws IOException {
    String location =
        "location /video/ { proxy_pass %s; proxy_set_header X-Forwarded-Prefix /video; proxy_read_timeout %s; } location / { return 404; }";
    try (Nginx balancer = new Nginx(work, "", location.formatted(rig.url("/"), Hang.SETTING))) {
      chromium.open("about:blank");
      chromium.errors();
      watchFromTheFolder(chromium, balancer + "/video" + signed("/"));
      assertThat(chromium.errors()).allMatch(line -> line.contains("sound.mp4"));
    }
  }

  @Test
  void firefox_playsWithEachMenu_onTheAdminPort() throws IOException {
    try (Firefox firefox = new Firefox(work)) {
      watchFromTheFolder(firefox, rig.adminUrl() + PageLinks.onAdminPort("/"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/sound.mp4, '/sound.mp4: has only audio, no video'",
    "/<i>.mp4, /<i>.mp4: not found"
  })
  void aFailure_showsTheProxysLine(String file, String line) {
    chromium.open(rig.url(signed(file + "/play")));
    chromium.await("message.textContent");
    assertThat(chromium.text("message.innerText")).isEqualTo(line);
  }
}
