package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Playback;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A file's streams cover its whole length with pictures and sound, whatever its container and
 * wherever its tracks start and end.
 */
@NeedsPrograms
class FileTimelineTest {
  private static final double AAC_FRAME_SECONDS = 1024.0 / 48_000;

  @TempDir static Path work;
  private static Rig rig;

  @BeforeAll
  static void start() {
    Fixtures.base();
    rig = new Rig(Fixtures.ROOT, work);
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  private static List<Double> times(Path track, String select) {
    return Witness.packets(track, select).stream().map(Witness.Shown::seconds).toList();
  }

  private static void assertCovers(List<Double> times, double seconds, double maxGapSeconds) {
    assertThat(times.get(0)).as("start").isLessThan(0.1);
    assertThat(times.get(times.size() - 1))
        .as("end")
        .isBetween(seconds - maxGapSeconds - 0.1, seconds + 0.03);
    assertThat(
            IntStream.range(1, times.size())
                .mapToDouble(at -> times.get(at) - times.get(at - 1))
                .boxed()
                .toList())
        .allMatch(gap -> gap > 0 && gap <= maxGapSeconds + 0.001);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sound-ends.mp4   | -t 7 -i @/base.mp4 -t 2 -i @/base.mp4 -map 0:v -map 1:a -c copy                 | 7
      sound-ends.mkv   | -t 7 -i @/base.mp4 -t 2 -i @/base.mp4 -map 0:v -map 1:a -c:v copy -c:a ac3 -ac 6 | 7
      sound-late.mp4   | -t 7 -i @/base.mp4 -itsoffset 5 -t 7 -i @/base.mp4 -map 0:v -map 1:a -c copy    | 7
      picture-ends.mp4 | -t 2 -i @/base.mp4 -t 7 -i @/base.mp4 -map 0:v -map 1:a -c copy                 | 7
      picture-ends.mkv | -t 2 -i @/base.mp4 -t 7 -i @/base.mp4 -map 0:v -map 1:a -c copy                 | 7
      picture-late.mp4 | -itsoffset 5 -t 7 -i @/base.mp4 -t 7 -i @/base.mp4 -map 0:v -map 1:a -c copy    | 7
      still.mkv        | -t 9 -i @/base.mp4 -vf select=not(between(t\\,1\\,8)) -fps_mode passthrough -preset ultrafast -c:a copy | 9
      at-ten.mkv       | -t 5 -i @/base.mp4 -c copy -output_ts_offset 10                                | 5
      no-length.mkv    | -t 5 -i @/base.mp4 -c copy -live 1                                             | 5
      film.m2ts        | -t 5 -i @/base.mp4 -c:v copy -c:a ac3                                          | 5
      film.mpg         | -t 5 -i @/base.mp4 -b:v 600k -bf 2                                             | 5
      film.wmv         | -t 5 -i @/base.mp4 -b:v 600k                                                   | 5
      """)
  void encodedRendition_whereverItsTracksStartAndEnd_hasNoHole(
      String name, String arguments, double seconds) {
    FileVariant variant =
        FileVariant.of(
            rig.get(Fixtures.make("timeline-" + name, arguments) + "/master.m3u8?kbps=100"), 0);
    Path sound = FileVariant.track(variant.sound().orElseThrow(), work);

    assertThat(variant.seconds()).isCloseTo(seconds, within(0.25));
    assertCovers(times(FileVariant.track(variant.video(), work), "v"), variant.seconds(), 0.5);
    assertCovers(times(sound, "a"), variant.seconds(), 2 * AAC_FRAME_SECONDS);
    assertThat(Witness.decodingErrors(variant.muxed(work))).isEmpty();
  }

  @Test
  void picture_thatStartsLate_isHeldUntilItsTime() {
    String file =
        Fixtures.make(
            "late-picture.mp4",
            "-itsoffset 0.7 -i @/base.mp4 -i @/base.mp4 -map 0:v -map 1:a -t 2 -c copy");
    List<Double> times =
        times(
            FileVariant.track(FileVariant.of(rig.get(file + "/master.m3u8"), 0).video(), work),
            "v");

    assertThat(times.subList(0, 4).stream().mapToDouble(Double::doubleValue).toArray())
        .containsExactly(new double[] {0, 0.25, 0.7, 0.733}, within(0.002));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 6})
  void copiedSound_afterItsTrackEnds_isSilence(int channels) {
    String file =
        Fixtures.make(
            "ends-" + channels + ".mp4",
            "-t 5 -i @/base.mp4 -t 1 -i @/base.mp4 -map 0:v -map 1:a -c:v copy -ac " + channels);
    Rig.Answer playlist = FileVariant.of(rig.get(file + "/master.m3u8"), 0).sound().orElseThrow();
    float[] sound = Evidence.sound(FileVariant.track(playlist, work));

    assertThat(playlist.adaptation()).isEqualTo("mode=copy");
    assertThat(sound.length / 48_000.0).isCloseTo(5, within(0.2));
    assertThat(IntStream.range(60_000, sound.length).mapToDouble(at -> Math.abs(sound[at])).max())
        .hasValue(0);
  }

  @ParameterizedTest
  @CsvSource({
    "tone.mkv, -c:a copy, ''",
    "tone.mp4, -c:a copy, ?kbps=200",
    "tone.ts, -c:a mp2 -ar 44100, ?kbps=300"
  })
  void sound_copiedOrEncoded_joinsWithoutAClick(String name, String codec, String query) {
    String file = Fixtures.fromBase(name, "-t 8 -c:v copy " + codec);
    Path sound =
        FileVariant.track(
            FileVariant.of(rig.get(file + "/master.m3u8" + query), 0).sound().orElseThrow(), work);
    List<Double> ticks = Evidence.field(sound, "a", "pts");

    assertThat(Evidence.worstStray(Evidence.sound(sound)))
        .as("the source's own AAC has 0.06")
        .isLessThan(0.08);
    assertThat(IntStream.range(1, ticks.size()).mapToObj(at -> ticks.get(at) - ticks.get(at - 1)))
        .containsOnly(1024.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      aspect.mkv   | -t 5 -i @/base.mp4 -c copy -aspect 4:3
      open-gop.mkv | -t 7 -i @/base.mp4 -c:a copy -preset superfast -x264-params open-gop=1:keyint=60:scenecut=0:b-adapt=0
      """)
  void video_thatPlayersCouldNotEnterOrWouldMisshape_isNotCopied(String name, String arguments) {
    Rig.Answer master = rig.get(Fixtures.make("uncopied-" + name, arguments) + "/master.m3u8").ok();
    Path video = FileVariant.track(FileVariant.of(master, -1).video(), work);
    JsonNode stream = Witness.stream(video, "v");
    String[] pixel = stream.path("sample_aspect_ratio").asText().split(":");

    assertThat(master.links()).allMatch(link -> link.contains("sf=1_encode"));
    assertThat(
            stream.path("width").asDouble()
                * Integer.parseInt(pixel[0])
                / Integer.parseInt(pixel[1])
                / stream.path("height").asInt())
        .isCloseTo(name.startsWith("aspect") ? 4 / 3.0 : 16 / 9.0, within(0.02));
  }

  @Test
  void copiedSegment_thatStartsAnOpenGroupOfPictures_isEncodedInstead() {
    String file =
        Fixtures.fromBase(
            "open.mp4",
            "-t 9 -an -preset superfast -x264-params open-gop=1:keyint=60:scenecut=0:b-adapt=0");
    String copy = "sf=1_copy_320x180_1_30-1_1-1_0_0&sf_make=ts";
    Rig.Answer second = rig.get(file + "/1.ts?" + copy).ok();

    assertThat(rig.get(file + "/0.ts?" + copy).ok().adaptation()).startsWith("mode=copy");
    assertThat(second.adaptation()).startsWith("mode=snr");
    assertThat(Witness.decodingErrors(Evidence.joined(work, List.of(second.body())))).isEmpty();
  }

  @Test
  void mp4WithTwoSampleEntries_isNotCopied_andEverySegmentShowsItsOwnPictures() throws IOException {
    Path source = Shared.path("media/faults/two-sample-entries.mp4");
    try (Rig shared = new Rig(source.getParent(), work.resolve("entries"))) {
      Rig.Answer master = shared.get("/two-sample-entries.mp4/master.m3u8");
      FileVariant variant = FileVariant.of(master, 0);
      // The last one first, so that its decoder starts under the second entry.
      shared.get(variant.video().links().get(variant.video().links().size() - 1)).ok();
      Playback original = new Playback(source, work);

      assertThat(master.text()).doesNotContain("1_copy");
      original.assertKeptBy(original.ofStream(variant.muxed(work), work));
    }
  }

  @Test
  void recordingsThatWereJoined_playAsOne_alsoAfterASeek() throws IOException {
    Path part = Fixtures.file(Fixtures.fromBase("part.ts", "-t 6 -c copy"));
    Recipe.joined(Fixtures.file("/joined.ts"), part, part);
    FileVariant variant = FileVariant.of(rig.get("/joined.ts/master.m3u8?kbps=200"), 0);
    List<String> links = new ArrayList<>(variant.video().links());
    Collections.reverse(links);
    links.forEach(link -> rig.get(link).ok());

    assertThat(variant.seconds()).isCloseTo(12.1, within(0.3));
    assertCovers(times(FileVariant.track(variant.video(), work), "v"), variant.seconds(), 0.2);
    assertCovers(
        times(FileVariant.track(variant.sound().orElseThrow(), work), "a"),
        variant.seconds(),
        2 * AAC_FRAME_SECONDS);
  }
}
