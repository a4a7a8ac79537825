package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Subtitled;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsPrograms
class SubtitlesTest {
  private static final String CUE = "1\r\n00:00:01,000 --> 00:00:02,000\r\n";

  @TempDir static Path made;
  @TempDir Path work;
  private Path site;

  @BeforeAll
  static void makeFilm() throws IOException {
    Subtitled.film(
        made.resolve("film.mkv"),
        "160x90",
        4,
        Files.writeString(made.resolve("a.srt"), CUE + "inside"),
        "-metadata:s:s language=hun");
  }

  @BeforeEach
  void fillSite() throws IOException {
    site = Files.createDirectory(work.resolve("site"));
    Files.copy(made.resolve("film.mkv"), site.resolve("film.mkv"));
  }

  private void write(String path, String text) throws IOException {
    Files.createDirectories(site.resolve(path).getParent());
    Files.writeString(site.resolve(path), text);
  }

  /** The first segment of each choice of subtitles, by its name. */
  private static Map<String, Rig.Answer> offered(Rig rig, String target) {
    Rig.Answer master = rig.get(target).ok();
    List<String> names = master.find("TYPE=SUBTITLES.*?NAME=\"([^\"]*)");
    List<String> playlists = master.find("TYPE=SUBTITLES.*?URI=\"([^\"]*)");
    Map<String, Rig.Answer> offered = new LinkedHashMap<>();
    for (int at = 0; at < names.size(); at++) {
      offered.put(
          names.get(at), rig.get(rig.get(master.resolve(playlists.get(at))).links().get(0)).ok());
    }
    return offered;
  }

  @Test
  void offersAFolderOriginsSidecarsAndNoOneElses() throws IOException {
    Files.write(
        site.resolve("film.ru.srt"),
        (CUE + "Привет, как дела?").getBytes(Charset.forName("windows-1251")));
    for (String path :
        List.of(
            "Subs/film.50% #1?.de.SRT",
            "film.2.mkv", "film.2.en.srt", "film 2.srt", ".film.es.srt", "Subs/2_Polish.srt")) {
      write(path, CUE + "beside");
    }
    Files.createSymbolicLink(site.resolve("film.it.srt"), made.resolve("a.srt"));
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      Map<String, Rig.Answer> offered = offered(rig, "/film.mkv/master.m3u8");
      assertThat(offered).containsOnlyKeys("Hungarian", "German (50 1)", "Russian");
      assertThat(offered.get("Hungarian").text())
          .endsWith("00:00:01.000 --> 00:00:02.000\ninside\n\n");
      assertThat(offered.get("German (50 1)").text()).contains("beside");
      assertThat(offered.get("Russian").text()).contains("Привет, как дела?");

      write("film.ru.srt", CUE + "edited");
      write("film.fr.srt", "<html>Please log in</html>");
      offered = offered(rig, "/film.mkv/master.m3u8");
      assertThat(offered.get("Hungarian").header("Cache-Status")).contains("hit");
      assertThat(offered.get("Russian").text()).contains("edited");
      assertThat(offered.get("French").text()).startsWith("WEBVTT").doesNotContain("-->");
      assertThat(offered.get("French").adaptation()).contains("/film.fr.srt: is not SubRip");
    }
  }

  /** A file by its percent-encoded path, which may be in any encoding. */
  private Path encoded(String path) throws IOException {
    Path file = Path.of(URI.create(site.toUri() + path));
    Files.createDirectories(file.getParent());
    return file;
  }

  @Test
  void findsSidecarsHoweverTheirNamesAreStored() throws IOException {
    Files.copy(made.resolve("film.mkv"), encoded("%E9t%E9/caf%E9.mkv"));
    for (String path :
        List.of(
            "caf%E9.en.srt",
            "cafe%CC%81.Franc%CC%A7ais.srt",
            "caf%C3%A9.de.srt",
            "Subs/cafe%CC%81/2_Polish.srt",
            "Subs/3_Italian.srt",
            "other.DIVX")) {
      Files.writeString(encoded("%E9t%E9/" + path), CUE + "beside");
    }
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      for (String film : List.of("/%E9t%E9/caf%E9.mkv", "/%C3%A9t%C3%A9/cafe%CC%81.mkv")) {
        Map<String, Rig.Answer> offered = offered(rig, film + "/master.m3u8");
        offered.remove("Hungarian");
        assertThat(offered).containsOnlyKeys("English", "French", "German", "Polish");
        assertThat(offered.values()).allMatch(segment -> segment.text().contains("beside"));
      }
    }
  }

  @Test
  void closedCaptionsAreNamedAsLeftOut() throws IOException {
    write(
        "a.scc",
        "Scenarist_SCC V1.0\n\n00:00:01:00\t9420 9420 c8e9 942f 942f\n\n00:00:02:00\t942c 942c\n\n");
    Subtitled.film(site.resolve("cc.mov"), "160x90", 4, site.resolve("a.scc"), "-c:s copy");
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      assertThat(rig.get("/cc.mov/master.m3u8").ok().adaptation())
          .contains("left-out=\"track 1 (eia_608");
      assertThat(rig.get("/film.mkv/master.m3u8").ok().adaptation()).doesNotContain("left-out");
    }
  }

  @Test
  void mkvmergesWebVttIsNotNamedAsLeftOut() throws IOException {
    Files.copy(Shared.path("media/faults/vtt-subtitles.mkv"), site.resolve("vtt.mkv"));
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      Rig.Answer master = rig.get("/vtt.mkv/master.m3u8").ok();
      assertThat(master.text()).contains("sf_text=2");
      assertThat(master.adaptation()).doesNotContain("track 2");
    }
  }

  @Test
  void thePlayPageStartsWithTheBurntTrack_andCanDoWithout() {
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      Rig.Answer page = rig.get("/film.mkv/play?kbps=800&sf_burn=1").ok();
      assertThat(page.find("data-(?:master|first|burnt)=\"([^\"]*)"))
          .containsExactly("master.m3u8?kbps=800", "master.m3u8?kbps=800&sf_burn=1", "1");
    }
  }

  @Test
  void asksAServerForLikelyNamesWithTheViewersQuery() throws IOException {
    write("film.de.srt", CUE + "daneben");
    try (FakeOrigin origin = new FakeOrigin(site);
        Rig rig = new Rig(origin, work.resolve("cache"), "signing-key=0123456789abcdef")) {
      CountDownLatch done = new CountDownLatch(1);
      origin.hook(
          exchange -> {
            String path = exchange.getRequestURI().getPath();
            if (!"token=a".equals(exchange.getRequestURI().getQuery())) {
              return FakeOrigin.reply(exchange, 403);
            }
            if (path.equals("/film.vtt")) {
              done.await();
            }
            if (!Files.exists(site.resolve(path.substring(1)))) {
              exchange.sendResponseHeaders(200, 0);
              exchange.getResponseBody().write("<html><!-- a --> Welcome</html>".getBytes(UTF_8));
            }
            return exchange.getResponseCode() == 200;
          });
      String master =
          new UrlSigner("0123456789abcdef")
              .until(Instant.now().getEpochSecond() + 3600)
              .link("/film.mkv/master.m3u8?token=a", Map.of());
      Rig.await("the sidecar is listed", () -> rig.get(master).ok().text().contains("German"));
      Map<String, Rig.Answer> offered = offered(rig, master);
      done.countDown();
      assertThat(offered).containsOnlyKeys("Hungarian", "German");
      assertThat(offered.get("German").text()).contains("daneben");
      assertThat(origin.seen())
          .filteredOn(seen -> seen.target().startsWith("/film.fr.srt"))
          .hasSizeLessThan(2);
    }
  }

  @Test
  void burnsPictureSubtitlesInOnRequest() throws IOException {
    Subtitled.film(
        site.resolve("disc.mkv"),
        "320x180",
        4,
        Subtitled.yellowBox(work.resolve("a.sup"), 1, 3),
        "-c:s copy");
    try (Rig rig = new Rig(site, work.resolve("cache"))) {
      for (String query : List.of("", "?sf_burn=1")) {
        Path pixel = work.resolve("pixel");
        String playlist = rig.get("/disc.mkv/master.m3u8" + query).links().get(0);
        Witness.ffmpeg(
            "-i",
            playlist,
            "-ss",
            2,
            "-frames:v",
            1,
            "-vf",
            "scale=320:180,crop=2:2:160:170",
            "-pix_fmt",
            "rgb24",
            "-f",
            "rawvideo",
            pixel);
        int blue = Files.readAllBytes(pixel)[2] & 0xff;
        assertThat(blue).as(query).isCloseTo(query.isEmpty() ? 128 : 0, within(30));
      }
    }
  }
}
