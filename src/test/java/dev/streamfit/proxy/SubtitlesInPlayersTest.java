package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.testing.Subtitled;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubtitlesInPlayersTest extends WithPlayers {
  private static final String SUBRIP =
      """
      1
      00:00:05,000 --> 00:00:45,000
      long

      2
      00:00:19,000 --> 00:00:21,000
      <i>a</i> < b & c --> é

      3
      00:00:50,000 --> 00:00:51,000
      late
      """;

  /** The older version that the play page has. */
  private static final String SHIPPED_HLS_JS =
      "/META-INF/resources/webjars/hls.js/1.4.12/dist/hls.min.js";

  private static Path site;

  @BeforeAll
  static void makeFilm() throws IOException {
    site = Files.createDirectory(work.resolve("films"));
    Subtitled.film(
        site.resolve("film.mkv"),
        "160x90",
        60,
        Files.writeString(work.resolve("a.srt"), SUBRIP),
        "-c:s copy -metadata:s:s language=ger -output_ts_offset 7");
    Files.writeString(site.resolve("film.fr.srt"), "damaged");
  }

  private static String resource(String name) throws IOException {
    try (InputStream text = SubtitlesInPlayersTest.class.getResourceAsStream(name)) {
      return new String(text.readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "shipped hls.js,master.m3u8,cmaf",
    "hls.js,master.m3u8,cmaf",
    "hls.js,master.m3u8,ts",
    "shaka,master.m3u8,cmaf",
    "shaka,master.m3u8,ts",
    "dash.js,manifest.mpd,cmaf",
    "shaka,manifest.mpd,cmaf"
  })
  void showsEachCueOnceAndOnTime(String player, String manifest, String segments)
      throws IOException {
    try (Rig rig = new Rig(site, work.resolve("cache"), "hls-segments=" + segments)) {
      String name = player.replace("shipped ", "");
      players.start("(() => 0)", name, "");
      if (!name.equals(player)) {
        players.browser().run("(0, eval)(arguments[0])", resource(SHIPPED_HLS_JS));
      }
      assertThat(
              players
                  .browser()
                  .run(
                      "return (" + resource("subtitles.js") + ")(...arguments)",
                      name,
                      rig.url("/film.mkv/" + manifest)))
          .isEqualTo(
              List.of(
                  "long", "long|a < b & c --> é", "long|a < b & c --> é", "long", "", "late", ""));
    }
  }
}
