package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a file's manifests offer, and what it costs to start one. */
@NeedsPrograms
class FileStreamsTest {
  @TempDir Path work;

  private static String stereo() {
    return Fixtures.make(
        "stereo.mp4",
        "-i @"
            + Fixtures.base()
            + " -f lavfi -i anoisesrc=r=48000:c=pink:seed=1 -map 0:v -map 1:a -t 12 -c:v copy -ac 2 -b:a 128k");
  }

  static String languages() {
    return Fixtures.fromBase(
        "languages.mkv",
        "-f lavfi -i sine=880:r=48000 -t 7 -map 0:v -map 0:a -map 1:a -c:v copy -c:a:0 copy -c:a:1 ac3 -disposition:a:0 0 -disposition:a:1 default"
            + " -metadata:s:a:0 language=ger -metadata:s:a:1 language=eng -metadata:s:a:1 title=<b>\"Ours\"\t&\t{$x}");
  }

  @Test
  void everySoundTrack_isListedWithItsLanguageAndName_theDefaultFirst() {
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      Rig.Answer master = rig.get(languages() + "/master.m3u8").ok();
      Rig.Answer mpd = rig.get(languages() + "/manifest.mpd").ok();
      List<String> playlists = master.find("GROUP-ID=\"sound-0\".*URI=\"([^\"]+)");

      assertThat(master.find("GROUP-ID=\"sound-0\",(.*),AUTOSELECT"))
          .containsExactly(
              "NAME=\"<b>'Ours' & { $x}\",LANGUAGE=\"en\",DEFAULT=YES",
              "NAME=\"German\",LANGUAGE=\"de\",DEFAULT=NO");
      assertThat(mpd.find(" lang=\"(\\w+)")).containsExactly("en", "de");
      assertThat(mpd.text()).contains("<Label>&lt;b&gt;\"Ours\" &amp; {$x}</Label>");
      assertThat(
              Evidence.worstStray(
                  Evidence.sound(
                      FileVariant.track(rig.get(master.resolve(playlists.get(1))), work))))
          .as("German has the usual tone")
          .isLessThan(0.08);
      assertThat(
              Evidence.worstStray(
                  Evidence.sound(
                      FileVariant.track(rig.get(master.resolve(playlists.get(0))), work))))
          .as("English has another")
          .isGreaterThan(1);
    }
  }

  @Test
  void at400_thePictureGetsFiveSixths_andEveryVariantStatesItsTrueRates() {
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      Rig.Answer capped = rig.get(stereo() + "/master.m3u8?kbps=400");
      FileVariant best = FileVariant.of(capped, 0);
      double pictureBytes =
          Witness.packets(FileVariant.track(best.video(), work), "v").stream()
              .mapToInt(Witness.Shown::bytes)
              .sum();

      assertThat(pictureBytes / Arrays.stream(best.segmentBytes()).sum()).isGreaterThan(0.84);
      assertThat(best.attributes().number("BANDWIDTH")).isEqualTo(400_000);
      for (FileVariant variant :
          List.of(
              best,
              FileVariant.of(capped, -1),
              FileVariant.of(rig.get(stereo() + "/master.m3u8"), 0),
              FileVariant.of(
                  rig.get(Fixtures.make("stereo.mkv", "-i @/stereo.mp4 -c copy") + "/master.m3u8"),
                  0))) {
        long[] bytes = variant.segmentBytes();
        double peak =
            IntStream.range(0, bytes.length)
                .mapToDouble(at -> 8 * bytes[at] / variant.video().durations().get(at))
                .max()
                .orElseThrow();
        assertThat(peak).isCloseTo(variant.attributes().number("BANDWIDTH"), withinPercentage(5));
        assertThat(8 * Arrays.stream(bytes).sum() / variant.seconds())
            .isCloseTo(variant.attributes().number("AVERAGE-BANDWIDTH"), withinPercentage(5));
      }
    }
  }

  @Test
  void aLadder_hasOneSound_andALongFilmAtAHighRateASecondForSlowLinks() {
    String dense =
        Fixtures.make(
            "dense.mp4",
            "-i @" + stereo() + " -t 2 -c:a copy -s 640x360 -b:v 3M -preset ultrafast");
    String film = Fixtures.make("dense-film.mp4", "-stream_loop 64 -i @" + dense + " -c copy");
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      assertThat(rig.get(dense + "/master.m3u8").find("TYPE=AUDIO.*_(\\d+)_0&"))
          .containsExactly("0");
      assertThat(rig.get(film + "/master.m3u8").find("TYPE=AUDIO.*_(\\d+)_0&"))
          .containsExactly("0", "48");
      assertThat(
              FileVariant.of(rig.get(film + "/master.m3u8"), -1).attributes().number("BANDWIDTH"))
          .isLessThan(300_000);
    }
  }

  @Test
  void hlsAndDash_evenWhenSigned_nameTheSameSegments() {
    try (Rig rig = new Rig(Fixtures.ROOT, work, "signing-key=0123456789abcdef")) {
      Instant expiry = Instant.now().plusSeconds(3600);
      FileVariant variant =
          FileVariant.of(rig.get(rig.config().sign(stereo() + "/master.m3u8?kbps=200", expiry)), 0);
      Rig.Answer mpd = rig.get(rig.config().sign(stereo() + "/manifest.mpd?kbps=200", expiry)).ok();
      List<String> inMpd =
          mpd.find("(?:media|initialization)=\"([^\"]+)").stream()
              .map(url -> mpd.resolve(url.replace("$Number$", "1")))
              .toList();

      for (Rig.Answer playlist : List.of(variant.video(), variant.sound().orElseThrow())) {
        assertThat(inMpd).contains(FileVariant.initUrl(playlist), playlist.links().get(1));
        assertThat(rig.get(playlist.links().get(1)).ok().header("Content-Type"))
            .isEqualTo("video/mp4");
      }
    }
  }

  @Test
  void forOldPlayers_hlsIsMpegTsWithTheSoundInside() {
    try (Rig rig = new Rig(Fixtures.ROOT, work, "hls-segments=ts")) {
      Rig.Answer master = rig.get(languages() + "/master.m3u8?kbps=300").ok();
      Rig.Answer playlist = rig.get(master.links().get(0));

      assertThat(master.text()).doesNotContain("TYPE=AUDIO").contains("mp4a.40.2");
      assertThat(master.adaptation()).contains("left-out=\"track 1 (aac audio, ger)");
      assertThat(playlist.text()).contains("#EXT-X-VERSION:3").doesNotContain("MAP");
      assertThat(
              Witness.stream(Evidence.joined(work, Evidence.bodies(rig, playlist)), "a")
                  .path("codec_name")
                  .asText())
          .isEqualTo("aac");
    }
  }

  @Test
  void firstSegment_isShort_andIsMadeBeforeItIsAskedFor() {
    try (Rig rig = new Rig(Fixtures.ROOT, work, "prefetch=on", "workers=2")) {
      Rig.Answer master = rig.get(stereo() + "/master.m3u8?kbps=200").ok();
      Rig.await("the first picture and sound", () -> rig.metric("streamfit_prefetches_total") == 2);
      FileVariant variant = FileVariant.of(master, 0);

      assertThat(variant.video().durations().get(0)).isLessThanOrEqualTo(2);
      assertThat(List.of(variant.video(), variant.sound().orElseThrow()))
          .allSatisfy(
              playlist ->
                  assertThat(rig.get(playlist.links().get(0)).header("Cache-Status"))
                      .contains("hit"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mkv", "ts"})
  void manifest_readsLittleOfALongFile_andNothingAfterARestart_andIsTheSameOnAnotherNode(
      String container) throws IOException {
    String file =
        Fixtures.make(
            "lengthy." + container, "-stream_loop 59 -i @" + Fixtures.base() + " -c copy");
    String target = file + "/master.m3u8?kbps=200";
    try (Nginx origin = Nginx.serving(Fixtures.ROOT, work, "")) {
      List<String> masters = new ArrayList<>();
      List<Double> readBytes = new ArrayList<>();
      for (String cache : List.of("one", "one", "other")) {
        try (Rig rig = new Rig(origin, work.resolve(cache))) {
          masters.add(rig.get(target).ok().text());
          readBytes.add(rig.metric("streamfit_origin_bytes_total"));
        }
      }

      assertThat(masters).containsOnly(masters.get(0));
      assertThat(readBytes.get(0)).isLessThan(Fixtures.file(file).toFile().length() / 4.0);
      assertThat(readBytes.get(1))
          .as("the file's first bytes, which tell its version")
          .isLessThan(100_000);
    }
  }

  @Test
  void underAuto_theFirstVariantIsOneThatTheLinkCanAfford() {
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      for (String master : List.of(stereo() + "/master.m3u8", Fixtures.master(Fixtures.ts()))) {
        ToLongFunction<String> first =
            hint ->
                Long.parseLong(
                    rig.get(master + "?kbps=auto", "CMCD-Request", hint)
                        .find("[:,]BANDWIDTH=(\\d+)")
                        .get(0));

        assertThat(first.applyAsLong("su")).isBetween(200_000L, 400_000L);
        assertThat(first.applyAsLong("mtp=400")).isLessThanOrEqualTo(200_000);
        assertThat(first.applyAsLong("mtp=9000")).isGreaterThan(600_000);
      }
    }
  }

  @Test
  void quality_atTheJoins_movesLittle() {
    Path clip = Shared.clip("flower.mp4");
    try (Rig rig = new Rig(clip.getParent(), work)) {
      String playlist = rig.get("/flower.mp4/master.m3u8?kbps=400").links().get(0);
      Rig.Answer video = rig.get(playlist);
      List<Double> jumps =
          Evidence.jumpsAtJoinsDb(FileVariant.track(video, work), clip, video.durations());

      assertThat(jumps)
          .as("without the offsets, each is over 2 dB")
          .hasSizeGreaterThan(2)
          .allMatch(jump -> Math.abs(jump) < 1.5);
    }
  }
}
