package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sound that would take over a quarter of the rate is encoded, whether it is muxed in fragmented
 * MP4 or fetched apart.
 */
class OriginSoundTest extends WithPlayers {
  private static final String SOUND_URI = "TYPE=AUDIO.*URI=\"([^\"]+)";
  private static Rig rig;

  @BeforeAll
  static void startProxy() {
    rig = new Rig(Fixtures.ROOT, work.resolve("cache"));
  }

  @AfterAll
  static void stopProxy() {
    rig.close();
  }

  private static void assertOneUnbrokenTone(Path file) {
    float[] sound = Evidence.sound(file);

    assertThat(Witness.stream(file, "a").path("codec_name").asText()).isEqualTo("aac");
    assertThat(sound.length / 48_000.0).isCloseTo(8, within(0.1));
    assertThat(Evidence.worstStray(sound)).isLessThan(0.05);
  }

  private static void assertPictureShare(Path picture, long allBytes, boolean inTs) {
    double pictureBytes =
        Witness.packets(picture, "v").stream().mapToInt(Witness.Shown::bytes).sum();

    // MPEG-TS takes a tenth for its packets.
    assertThat(pictureBytes / allBytes).isGreaterThan(inTs ? 0.7 : 0.84);
    assertThat(allBytes * 0.008 / 8).isBetween(400 * 0.9, 400 * 1.03);
  }

  private static String muxed(String codec) {
    return Fixtures.make(
        "muxed-" + codec.replaceAll("\\W", "") + "/index.m3u8",
        "-i @"
            + SeparateSound.source()
            + " -c:v copy -c:a "
            + codec
            + " -strict -2 -f hls -hls_time 2 -hls_playlist_type vod -hls_segment_type fmp4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"copy", "ac3 -ar 44100", "libopus -b:a 160k -vbr off"})
  void soundInsideFragmentedMp4_joinsWithoutAClick_andStaysInStep(String codec) throws IOException {
    String playlist = muxed(codec);
    Path source = Evidence.joined(work, Evidence.bodies(rig, rig.get(playlist)));
    Path adapted = Evidence.joined(work, Evidence.bodies(rig, rig.get(playlist + "?kbps=400")));

    assertOneUnbrokenTone(adapted);
    assertPictureShare(adapted, Files.size(adapted), false);
    assertThat(Witness.decodingErrors(adapted)).isEmpty();
    assertThat(soundLeadTicks(adapted)).isCloseTo(soundLeadTicks(source), within(2100L));
  }

  private static long soundLeadTicks(Path file) {
    return Evidence.shown(file, "v").get(0) - Evidence.shown(file, "a").get(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmp4-ranges", "ts", "packed"})
  void anHlsGroup_isEncodedInEveryLanguage(String layout) throws IOException {
    Rig.Answer master = rig.get(SeparateSound.in(layout) + "?kbps=400").ok();
    Path picture = Evidence.joined(work, Evidence.bodies(rig, rig.get(master.links().get(0))));
    List<byte[]> bodies =
        Evidence.bodies(rig, rig.get(master.resolve(master.find(SOUND_URI).get(1))));
    Path sound = Evidence.joined(work, bodies);

    assertThat(master.find("TYPE=AUDIO,(.*),URI"))
        .containsExactly(
            "GROUP-ID=\"a-fit48\",NAME=\"English\",LANGUAGE=\"en\",DEFAULT=YES,CHANNELS=\"2\"",
            "GROUP-ID=\"a-fit48\",NAME=\"Deutsch\",LANGUAGE=\"de\",AUTOSELECT=YES,CHANNELS=\"2\"");
    assertThat(master.find("AUDIO=\"([^\"]+)")).containsOnly("a-fit48");
    assertThat(master.find(":BANDWIDTH=(\\d+)")).startsWith("400000");
    assertOneUnbrokenTone(sound);
    assertPictureShare(
        picture, Files.size(picture) + Files.size(sound), !layout.startsWith("fmp4"));
    if (layout.equals("ts")) {
      assertThat(Evidence.counterJumps(bodies)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"dash-number", "dash-list"})
  void dashSets_areEncodedInEveryLanguage(String layout) throws IOException {
    Rig.Answer mpd = rig.get(SeparateSound.in(layout) + "?kbps=400").ok();
    List<String> links = mpd.find("(?:sourceURL|media)=\"([^\"]*sf=1_sound_48[^\"]*)");
    Path sound =
        Evidence.joined(
            work,
            links.subList(0, links.size() / 2).stream()
                .map(link -> rig.get(link).ok().body())
                .toList());

    assertThat(mpd.find("lang=\"(\\w+)")).contains("en", "de");
    assertThat(mpd.find("bandwidth=\"(\\d+)\"[^>]*audio/mp4")).containsExactly("50000", "50000");
    assertThat(mpd.find("bandwidth=\"(\\d+)\"[^>]*video/mp4")).contains("350000");
    assertOneUnbrokenTone(sound);
    assertThat(Files.size(sound) * 0.008 / 8).isBetween(45.0, 55.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmp4", "ts-aes", "packed", "dash-timeline", "muxed"})
  void playersPlayItToTheEnd(String layout) throws IOException {
    String manifest =
        layout.equals("muxed") ? Fixtures.master(muxed("copy")) : SeparateSound.in(layout);
    // Players differ most in how they read a DASH list.
    for (String player : Players.of(manifest).subList(0, layout.startsWith("dash") ? 2 : 1)) {
      players.start(
          "(async (name, url) => { player = await players[name](url, 30); player.choose(Math.max(...player.rates())); })",
          player,
          rig.url(manifest + "?kbps=400"));
      Object heard =
          players
              .browser()
              .run(
                  """
          return (async () => {
            // hls.js says this of an origin's own first sound too, when that has to wait for the picture.
            faults.push = (fault) => /NoProgress/.test(fault) || Array.prototype.push.call(faults, fault);
            video.playbackRate = 4;
            await playFor('start', 2.2);
            video.currentTime = 6.5;
            await playUntil('end', () => video.ended);
            return video.webkitAudioDecodedByteCount > 0 && video.buffered.length <= 2 && fetched.some((url) => /sf=1_sound_48|_48_0(&|$)/.test(url));
          })()""");

      assertThat(heard).as(player).isEqualTo(true);
    }
  }

  @ParameterizedTest
  @CsvSource({"fmp4, ''", "fmp4, ?kbps=600", "dash-timeline, ''", "dash-timeline, ?kbps=auto"})
  void withoutARateOrWithinAQuarter_theOriginsSoundStays(String layout, String query)
      throws IOException {
    assertThat(rig.get(SeparateSound.in(layout) + query).ok().text())
        .contains("sf=1_")
        .doesNotContain("1_sound");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drm", "foreign", "missing", "mp3"})
  void oneLanguageThatCannotBeEncoded_leavesAllAsTheyAre(String fault) throws IOException {
    String playlist =
        Files.readString(Fixtures.file(SeparateSound.in("ts").replace("master", "index")));
    String other =
        switch (fault) {
          case "drm" ->
              Fixtures.write(
                  "apart-ts/drm.m3u8",
                  playlist.replaceFirst(
                      "#EXTINF", "#EXT-X-KEY:METHOD=SAMPLE-AES,URI=\"skd://k\"\n#EXTINF"));
          case "foreign" ->
              Fixtures.write(
                  "apart-ts/foreign.m3u8",
                  playlist.replace("index3", "https://cdn.invalid/index3"));
          case "mp3" ->
              Fixtures.make(
                  "apart-mp3/index.m3u8",
                  "-i @" + SeparateSound.source() + " -vn -c:a libmp3lame -f hls");
          default -> "/missing.m3u8";
        };
    String third =
        "#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=\"a\",NAME=\"Other\",URI=\".." + other + "\"\n";
    String master =
        Fixtures.write(
            "apart-ts/with-" + fault + ".m3u8",
            Files.readString(Fixtures.file(SeparateSound.in("ts"))) + third);
    Rig.Answer answer = rig.get(master + "?kbps=400").ok();

    assertThat(answer.text()).contains("sf=1_encode").doesNotContain("1_sound");
    assertThat(answer.find(SOUND_URI)).hasSize(3);
  }

  @Test
  void aDashSetWithDrm_stays_andThePictureLeavesRoomForIt() throws IOException {
    String text = Files.readString(Fixtures.file(SeparateSound.in("dash-timeline")));
    String mpd =
        Fixtures.write(
            "apart-dash-timeline/drm.mpd",
            text.replace(
                "lang=\"de\">",
                "lang=\"de\"><ContentProtection schemeIdUri=\"urn:mpeg:dash:mp4protection:2011\"/>"));
    Rig.Answer answer = rig.get(mpd + "?kbps=400").ok();

    assertThat(answer.text()).contains("ContentProtection").doesNotContain("1_sound");
    assertThat(Integer.parseInt(answer.find("bandwidth=\"(\\d+)\"[^>]*video/mp4").get(0)))
        .isBetween(265_000, 275_000);
  }

  @Test
  void soundInOneIndexedFile_isEncodedBesideASetInWebmThatStays() {
    try (Rig shared = new Rig(Shared.path("media/streams"), work.resolve("shared"))) {
      Rig.Answer mpd = shared.get("/dash-segmentbase/dash.mpd?kbps=250").ok();
      List<String> links = mpd.find("(?:sourceURL|media)=\"([^\"]*sf=1_sound_[^\"]*)");
      Path sound =
          Evidence.joined(
              work, links.stream().limit(3).map(link -> shared.get(link).ok().body()).toList());
      List<Long> shown = Evidence.shown(sound, "a");

      assertThat(mpd.text()).contains("opus.webm").doesNotContain("<BaseURL>audio_en");
      assertThat(shown.get(shown.size() - 1) - shown.get(0))
          .isCloseTo(1920L * (shown.size() - 1), within(2L));
    }
  }

  @Test
  void aVariantThatFits_keepsItsOwnSound() throws IOException {
    String text = Files.readString(Fixtures.file(SeparateSound.in("fmp4")));
    String master =
        Fixtures.write(
            "apart-fmp4/two.m3u8",
            text + text.substring(text.indexOf("#EXT-X-STREAM-INF")).replace("700000", "340000"));
    Rig.Answer answer = rig.get(master + "?kbps=400").ok();

    assertThat(answer.find("GROUP-ID=\"([^\"]+)")).containsExactly("a", "a", "a-fit48", "a-fit48");
    assertThat(answer.text())
        .containsPattern("BANDWIDTH=340000.*AUDIO=\"a\"")
        .containsPattern("BANDWIDTH=400000.*AUDIO=\"a-fit48\"");
  }

  @Test
  void withADefaultRateAndSignatures_aColdNodeMakesTheSameSoundFromShortLinks() throws IOException {
    String key = "0123456789abcdef";
    String[] many =
        Stream.generate(() -> Stream.of("0.aac", "1.aac", "2.aac", "3.aac"))
            .limit(30)
            .flatMap(names -> names)
            .toArray(String[]::new);
    String text = Files.readString(Fixtures.file(SeparateSound.in("packed")));
    Fixtures.write("apart-packed/long.m3u8", Answers.media(many));
    String master =
        Fixtures.write("apart-packed/of-long.m3u8", text.replace("URI=\"index", "URI=\"long"));
    try (Rig one =
            new Rig(
                Fixtures.ROOT,
                work.resolve("one"),
                "signing-key=" + key,
                "default-kbps=400",
                "rates=200,400");
        Rig other =
            new Rig(Fixtures.ROOT, work.resolve("other"), "signing-key=" + key, "rates=200,400")) {
      Rig.Answer answer =
          one.get(
                  new UrlSigner(key)
                      .until(Instant.now().getEpochSecond() + 3600)
                      .link(master, Map.of()))
              .ok();
      String link =
          one.get(answer.resolve(answer.find(SOUND_URI).get(0)))
              .links()
              .get(2)
              .replace(one.url(""), "");

      assertThat(link).contains("sf_s=");
      assertThat(other.get(link).ok().adaptation()).isEqualTo("mode=sound, kbps=48");
      assertThat(other.get(link).body()).isEqualTo(one.get(link).body());
      assertThat(other.get(link.replace("2.aac", "1.aac")).status()).isEqualTo(403);
    }
  }
}
