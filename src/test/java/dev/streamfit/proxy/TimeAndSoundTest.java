package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Segments that are made apart, in any order, must join as if they had been made in one go. */
@NeedsPrograms
class TimeAndSoundTest {
  private static final double AUDIO_FRAME_SECONDS = 1024.0 / 48_000;

  @TempDir static Path work;
  private static Rig rig;

  @BeforeAll
  static void start() {
    Fixtures.base();
    // MPEG-TS has picture and sound in one stream. FileTimelineTest has the same for CMAF.
    rig = new Rig(Fixtures.ROOT, work, "hls-segments=ts");
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  private static Path fetched(String playlist) {
    return Evidence.joined(work, Evidence.bodies(rig, rig.get(playlist)));
  }

  /** The playlist of a file's best rendition within a rate. */
  private static String within(String file, int kbps) {
    return rig.get(file + "/master.m3u8?kbps=" + kbps).links().get(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void adaptingCopiesSoundAndKeepsEveryTime(boolean fragmented) {
    String playlist = fragmented ? Fixtures.fmp4() : Fixtures.ts();
    Path source = fetched(playlist);
    List<byte[]> bodies = Evidence.bodies(rig, rig.get(playlist + "?kbps=480"));
    Path adapted = Evidence.joined(work, bodies);

    assertThat(Witness.decodingErrors(adapted)).isEmpty();
    float[] sourceSound = Evidence.sound(source);
    assertThat(Evidence.sound(adapted))
        .endsWith(Arrays.copyOfRange(sourceSound, 4096, sourceSound.length));
    assertThat(Evidence.shown(adapted, "a")).isEqualTo(Evidence.shown(source, "a"));
    assertThat(Evidence.shown(source, "v"))
        .containsAll(Evidence.shown(adapted, "v"))
        .startsWith(Evidence.shown(adapted, "v").get(0));
    Evidence.assertDecodingTimesRise(adapted);
    assertThat(bodies.subList(fragmented ? 1 : 0, fragmented ? 5 : 4))
        .allSatisfy(body -> assertThat(body.length * 0.008 / 2).isBetween(480 * 0.85, 480 * 1.03));
    if (!fragmented) {
      assertThat(Evidence.counterJumps(bodies)).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "aac/index.m3u8, -c:a aac -b:a 192k -ac 2 -ar 44100",
    "mp2/index.m3u8, -c:a mp2 -b:a 192k",
    "opus.mkv, -c:a libopus -b:a 128k",
    "ac3.mkv, -c:a ac3 -ar 44100",
    "flac.mkv, -c:a flac -ar 96000"
  })
  void soundThatMustBeEncodedHasNoClickAtTheJoins(String name, String codec) {
    boolean hls = name.endsWith("m3u8");
    String source =
        Fixtures.make(
            name,
            "-i @/base.mp4 -f lavfi -i sine=440:r=48000 -map 0:v -map 1:a -t 8 -c:v copy "
                + codec
                + (hls ? " -f hls -hls_time 2 -hls_playlist_type vod" : ""));
    Rig.Answer playlist =
        rig.get(
            hls ? source + "?kbps=" + (name.startsWith("aac") ? 170 : 260) : within(source, 260));
    List<byte[]> bodies = Evidence.bodies(rig, playlist);
    float[] sound = Evidence.sound(Evidence.joined(work, bodies));

    assertThat(playlist.text()).as("the sound is encoded").doesNotContain("_0_0&");
    assertThat(bodies.size()).isGreaterThan(1);
    assertThat(sound.length / 48_000.0)
        .isCloseTo(
            hls ? 8 : playlist.durations().stream().mapToDouble(each -> each).sum(),
            org.assertj.core.data.Offset.offset(0.1));
    assertThat(Evidence.worstStray(sound)).isLessThan(0.05);
    assertThat(Evidence.counterJumps(bodies)).isZero();
  }

  @Test
  void segmentsFetchedInAnyOrderFromAColdNodeAreTheSame(@TempDir Path otherCache) {
    String file =
        Fixtures.fromBase(
            "four.mp4", "-c:a copy -c:v libx264 -preset ultrafast -b:v 400k -g 90 -sc_threshold 0");
    List<String> links = rig.get(within(file, 250)).links();
    Path inOrder =
        Evidence.joined(work, links.stream().map(link -> rig.get(link).ok().body()).toList());
    byte[][] bodies = new byte[links.size()][];
    try (Rig other = new Rig(Fixtures.ROOT, otherCache)) {
      for (int segment = links.size() - 1; segment >= 0; segment--) {
        bodies[segment] = other.get(links.get(segment).replace(rig.url(""), "")).ok().body();
      }
    }
    Path shuffled = Evidence.joined(work, List.of(bodies));

    assertThat(links).hasSizeGreaterThan(3);
    assertThat(Evidence.shown(shuffled, "v")).isEqualTo(Evidence.shown(inOrder, "v"));
    assertThat(Evidence.shown(shuffled, "a"))
        .isEqualTo(Evidence.shown(inOrder, "a"))
        .doesNotHaveDuplicates()
        .hasSameSizeAs(Evidence.shown(Fixtures.file(file), "a"));
  }

  @Test
  void aSegmentFarFromAnyKeyFrameStartsSoundAndPictureTogether() {
    String file =
        Fixtures.make(
            "sparse.mp4",
            "-stream_loop 1 -i @/base.mp4 -t 15 -c:a aac -c:v libx264 -preset superfast -b:v 400k -g 1000 -sc_threshold 0");
    Rig.Answer playlist = rig.get(within(file, 250));
    Path segment = Evidence.joined(work, List.of(rig.get(playlist.links().get(1)).ok().body()));
    double start = Evidence.shown(segment, "v").get(0) / 90_000.0;

    assertThat(start - 10)
        .isCloseTo(playlist.durations().get(0), org.assertj.core.data.Offset.offset(0.001))
        .isGreaterThan(1);
    assertThat(Evidence.shown(segment, "a").get(0) / 90_000.0 - start)
        .isBetween(0.0, AUDIO_FRAME_SECONDS);
    assertThat(Witness.decodingErrors(segment)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mkv"})
  void unevenKeyFramesGiveNoEmptyOrOverlongSegment(String container) {
    Fixtures.fromBase(
        "uneven.mp4",
        "-c:a copy -c:v libx264 -preset superfast -b:v 400k -g 1000 -sc_threshold 0 -force_key_frames 0,0.1,1.9,2.03,9.5");
    String file =
        container.equals("mp4")
            ? "/uneven.mp4"
            : Fixtures.make("uneven.mkv", "-i @/uneven.mp4 -c copy");
    for (String link : rig.get(file + "/master.m3u8").links().subList(0, 2)) {
      Rig.Answer playlist = rig.get(link);
      List<byte[]> bodies = Evidence.bodies(rig, playlist);
      double fps = Double.parseDouble(playlist.adaptation().replaceFirst(".*fps=", ""));

      assertThat(playlist.durations())
          .hasSize(3)
          .allMatch(
              seconds ->
                  seconds <= Double.parseDouble(playlist.find("TARGETDURATION:(\\d+)").get(0)));
      for (int at = 0; at < bodies.size(); at++) {
        assertThat(
                Evidence.shown(Evidence.joined(work, bodies.subList(at, at + 1)), "v").size() / fps)
            .isCloseTo(
                playlist.durations().get(at), org.assertj.core.data.Offset.offset(1.5 / fps));
      }
    }
  }

  @Test
  void segmentsThatStartBetweenKeyFramesAreDecodedWithTheirPredecessors() {
    String playlist = Fixtures.hls("split", "-hls_time 2.5 -hls_flags split_by_time -t 7.4");
    Rig.Answer answer = rig.get(playlist + "?kbps=400");
    String everyFrame =
        answer.text().replaceAll("(sf=1_chain_\\d+x\\d+)_\\d+_[\\d-]+", "$1_1_30-1");
    Path adapted =
        Evidence.joined(
            work,
            everyFrame
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(link -> rig.get(answer.resolve(link)).ok().body())
                .toList());

    assertThat(answer.text()).contains("sf=1_chain");
    assertThat(Evidence.shown(adapted, "v")).isEqualTo(Evidence.shown(fetched(playlist), "v"));
    assertThat(Witness.decodingErrors(adapted)).isEmpty();
    Evidence.assertDecodingTimesRise(adapted);
  }

  @Test
  void segmentsWithNoKeyFrameAtAllPassThrough() {
    String playlist = Fixtures.hls("keyless", "-hls_time 0.3 -hls_flags split_by_time");
    Rig.Answer answer = rig.get(playlist + "?kbps=200").ok();

    assertThat(answer.body()).isEqualTo(Fixtures.bytes(playlist));
    assertThat(answer.adaptation()).contains("mode=passthrough", "key frame");
  }

  @ParameterizedTest
  @CsvSource({
    "late-sound.mp4, -i @/base.mp4 -itsoffset 0.7 -i @/base.mp4 -map 0:v -map 1:a -t 5 -c copy, 0.679, 0",
    "pre-roll.mp4, -ss 1.3 -i @/base.mp4 -t 4 -c copy, -0.011, 39"
  })
  void theOffsetBetweenTracksIsKeptAndPreRollIsNotShown(
      String name, String arguments, double soundLateSeconds, int hiddenFrames) {
    String file = Fixtures.make(name, arguments);
    Path adapted =
        fetched(
            within(file, 590).replaceFirst("(sf=1_encode_\\d+x\\d+)_\\d+_[\\d-]+", "$1_1_30-1"));

    // Silence, in frames of a few bytes, stands before a sound that starts late.
    double soundSeconds =
        Witness.packets(adapted, "a").stream()
            .filter(frame -> frame.bytes() > 20)
            .findFirst()
            .orElseThrow()
            .seconds();
    assertThat(soundSeconds - Evidence.shown(adapted, "v").get(0) / 90_000.0)
        .isCloseTo(soundLateSeconds, org.assertj.core.data.Offset.offset(0.012));
    assertThat(Evidence.shown(adapted, "v"))
        .hasSize(Evidence.shown(Fixtures.file(file), "v").size() - hiddenFrames);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-bf 3", "-profile:v baseline"})
  void passedThroughFullRateAndHalfRateSegmentsJoin(String coding) {
    String folder = "turns" + coding.length();
    List<String> plain =
        rig.get(
                Fixtures.hls(
                    folder,
                    "-c:v libx264 -preset superfast -b:v 500k -g 60 -sc_threshold 0 " + coding))
            .links();
    String trimmed = "?kbps=300&sf_make=segment&sf=1_trim_320x180_";
    List<byte[]> bodies =
        Stream.of(
                plain.get(0),
                plain.get(1) + trimmed + "1_30-1_1-1_0_0",
                plain.get(2) + trimmed + "2_15-1_1-1_0_0",
                plain.get(3))
            .map(link -> rig.get(link).ok().body())
            .toList();
    Path mixed = Evidence.joined(work, bodies);
    List<Long> source = Evidence.shown(fetched("/" + folder + "/index.m3u8"), "v");

    assertThat(Evidence.shown(mixed, "v"))
        .isEqualTo(
            IntStream.range(0, source.size())
                .filter(at -> at / 60 != 2 || at % 2 == 0)
                .mapToObj(source::get)
                .toList());
    Evidence.assertDecodingTimesRise(mixed);
    assertThat(Evidence.counterJumps(bodies)).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "wrap | -output_ts_offset 95439 | 250",
        "hole | -c:v libx264 -preset superfast -b:v 500k -g 60 -sc_threshold 0 -vf select=not(between(t\\,2.5\\,3.5)) -fps_mode passthrough | 300"
      })
  void timesCarryThroughAWrapAndAHole(String folder, String arguments, int kbps) {
    String playlist = Fixtures.hls(folder, arguments);
    Path adapted = fetched(playlist + "?kbps=" + kbps);
    Path source = fetched(playlist);

    assertThat(Evidence.shown(source, "v")).containsAll(Evidence.shown(adapted, "v"));
    assertThat(Witness.videoSeconds(adapted))
        .isCloseTo(Witness.videoSeconds(source), org.assertj.core.data.Offset.offset(0.2));
    assertThat(Evidence.shown(adapted, "a")).isEqualTo(Evidence.shown(source, "a"));
    Evidence.assertDecodingTimesRise(adapted);
  }

  @Test
  void aSlowStretchIsNotThinnedAgainAndItsBudgetFollowsTime() {
    String playlist =
        Fixtures.hls(
            "vfr",
            "-an -c:v libx264 -preset superfast -crf 8 -force_key_frames 0,2,4,6 -sc_threshold 0 -vf select=lt(t\\,3)+not(mod(n\\,6)) -fps_mode passthrough");
    Rig.Answer listed = rig.get(playlist);
    byte[] body =
        rig.get(
                listed.links().get(1)
                    + "?kbps=200&sf_make=segment&sf=1_encode_320x180_2_15-1_1-1_0_0&sf_n=1&sf_us=2000000")
            .ok()
            .body();
    List<Long> source = Evidence.shown(Fixtures.file("/vfr/index1.ts"), "v");
    List<Long> adapted = Evidence.shown(Evidence.joined(work, List.of(body)), "v");

    assertThat(source).hasSize(35).containsAll(adapted);
    assertThat(adapted).hasSizeLessThanOrEqualTo(20).containsAll(source.subList(30, 35));
    assertThat(body.length * 0.008 / 2).isBetween(200 * 0.85, 200 * 1.03);
  }
}
