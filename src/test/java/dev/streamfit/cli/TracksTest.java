package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What rides beside the picture: sound, subtitles, captions, chapters and tags. */
@NeedsPrograms
class TracksTest {
  private static final String SUBTITLES =
      "1\n00:00:00,500 --> 00:00:01,000\nGrüße, 世界\n\n2\n00:00:01,200 --> 00:00:01,800\nTwo\nlines\n";

  @TempDir static Path fixtures;
  private static Path rich;

  @TempDir Path folder;

  @BeforeAll
  static void makeAFileWithEverything() throws IOException {
    Path tags =
        Files.writeString(
            fixtures.resolve("tags.txt"),
            """
        ;FFMETADATA1
        title=Été à 東京
        genre=Test
        CAMERA=Left
        [CHAPTER]
        TIMEBASE=1/1000
        START=0
        END=800
        title=Début
        [CHAPTER]
        TIMEBASE=1/1000
        START=800
        END=2000
        title=Fin
        """);
    rich =
        Recipe.make(
            fixtures.resolve("rich.mkv"),
            "-i BRIEF -i",
            Files.writeString(fixtures.resolve("text.srt"), SUBTITLES),
            "-i",
            tags,
            "-map",
            "0:v",
            "-map",
            "0:a",
            "-map",
            "0:a",
            "-map",
            "1",
            "-map_metadata",
            2,
            "-map_chapters",
            2,
            "-c",
            "copy",
            "-c:a:1",
            "libvorbis",
            "-metadata:s:a:0",
            "language=deu",
            "-metadata:s:a:1",
            "language=jpn",
            "-metadata:s:s",
            "language=fra",
            "-disposition:s",
            "forced",
            "-attach",
            Files.write(fixtures.resolve("font.ttf"), new byte[9000]),
            "-metadata:s:t",
            "mimetype=application/x-truetype-font");
  }

  private Run transcode(Path source, String output, Object... options) {
    return Run.streamfit(
        Stream.concat(
                Stream.of("transcode", source, "-o", folder.resolve(output)),
                Arrays.stream(options))
            .toArray());
  }

  private static List<String> each(Path file, String select, String field) {
    return Witness.probe(file, select, "stream").path("streams").findValuesAsText(field);
  }

  @Test
  void everythingSurvives_intoMp4_andBackIntoMatroska() {
    assertThat(transcode(rich, "out.mp4", "-b", "100k").succeeded().err().lines())
        .singleElement()
        .asString()
        .contains("track 4 (font.ttf attachment) was left out");
    assertThat(transcode(folder.resolve("out.mp4"), "back.mkv", "-b", "60k").succeeded().err())
        .isEmpty();
    for (Path file : List.of(folder.resolve("out.mp4"), folder.resolve("back.mkv"))) {
      assertThat(each(file, "a", "codec_name")).containsExactly("aac", "aac");
      assertThat(each(file, "a", "language")).containsExactly("deu", "jpn");
      assertThat(each(file, "s", "language")).containsExactly("fra");
      assertThat(each(file, "s", "forced")).containsExactly("1");
      assertThat(Witness.ffmpeg("-i", file, "-f", "srt", "-"))
          .containsSubsequence("00:00:00,5", "Grüße, 世界", "00:00:01,2", "Two", "lines");
      JsonNode labels = Witness.probe(file, "V", "format_tags:chapter");
      assertThat(labels.path("chapters").findValuesAsText("title")).containsExactly("Début", "Fin");
      assertThat(labels.path("chapters").path(1).path("start_time").asDouble())
          .isCloseTo(0.8, within(0.03));
      assertThat(labels.path("format").path("tags"))
          .extracting(JsonNode::asText)
          .contains("Été à 東京", "Test", "Left");
    }
  }

  @Test
  void matroska_copiesEveryTrack_withinASize() throws IOException {
    assertThat(transcode(rich, "out.mkv", "--size", "90kB", "--audio", "copy").succeeded().err())
        .isEmpty();
    assertThat(Files.size(folder.resolve("out.mkv"))).isBetween(84_000L, 90_000L);
    assertThat(each(folder.resolve("out.mkv"), "", "codec_name"))
        .containsExactly("h264", "aac", "vorbis", "subrip", "ttf");
  }

  @Test
  void whatATransportStreamCannotHold_isNamed() {
    assertThat(transcode(rich, "out.ts", "-b", "100k").succeeded().err())
        .contains(
            "track 3 (subrip subtitles, fra) was left out",
            "track 4",
            "chapters were left out",
            "genre",
            "camera");
    assertThat(each(folder.resolve("out.ts"), "a", "language")).containsExactly("deu", "jpn");
  }

  @Test
  void theAudioOption_overridesTheChoice() {
    transcode(rich, "none.mp4", "-b", "100k", "--audio", "none").succeeded();
    assertThat(each(folder.resolve("none.mp4"), "a", "codec_name")).isEmpty();

    transcode(rich, "low.mkv", "-b", "100k", "--audio", "24k").succeeded();
    assertThat(each(folder.resolve("low.mkv"), "a", "codec_name")).containsExactly("aac", "aac");
    assertThat(Witness.kbps(Witness.packets(folder.resolve("low.mkv"), "a:0"), 0, 2))
        .isBetween(16.0, 27.0);

    transcode(rich, "copy.mp4", "-b", "100k", "--audio", "copy")
        .failed(1, "track 2 (vorbis audio, jpn)", ".mkv");
    transcode(rich, "bad.mp4", "-b", "100k", "--audio", "mp3").failed(2, "'mp3' is not auto, copy");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--mode=snr", "--mode=temporal", "--low-latency", "--rate-model=x264"})
  void closedCaptions_survive_andCountAsVideo(String option) throws IOException {
    Path source =
        Files.copy(Shared.path("media/awkward/ts-cea608-captions.ts"), folder.resolve("in.ts"));
    JsonNode summary = transcode(source, "out.mp4", "-b", "100k", option, "--json").json();
    assertThat(captions(folder.resolve("out.mp4"))).isNotEmpty().isEqualTo(captions(source));
    double kbps =
        Witness.kbps(
            Witness.packets(folder.resolve("out.mp4"), "V:0"),
            0,
            summary.path("duration_seconds").asDouble());
    assertThat(kbps)
        .isCloseTo(
            !option.startsWith("--mode") ? summary.path("video_kbps").asDouble() : 100,
            withinPercentage(2));
  }

  private static List<String> captions(Path file) {
    return Witness.ffmpeg(
            "-f", "lavfi", "-i", "movie=" + file + "[out0+subcc]", "-map", "0:s", "-f", "srt", "-")
        .lines()
        .filter(line -> !line.contains("-->"))
        .toList();
  }

  @Test
  void aBroadcastOfTwoProgrammes_keepsTheSoundOfTheOneShown() {
    Path source =
        Recipe.make(
            folder.resolve("in.ts"),
            "-i BRIEF -map 0 -map 0 -c copy -c:v:0 mpeg2video -s:v:0 160x90 -metadata:s:a:0 language=eng -metadata:s:a:1 language=deu -program st=0:st=1 -program st=2:st=3");
    assertThat(transcode(source, "out.mp4", "-b", "100k").succeeded().err())
        .contains("track 1 (aac audio, eng) was left out: it is of another programme");
    assertThat(each(folder.resolve("out.mp4"), "a", "language")).containsExactly("deu");
  }

  @Test
  void theProxy_namesWhatItLeavesOut() {
    try (Rig rig = new Rig(fixtures, folder)) {
      assertThat(rig.get("/rich.mkv?kbps=200").ok().adaptation())
          .contains("left-out=\"track 3 (subrip subtitles, fra)", "chapters");
      assertThat(rig.get("/rich.mkv/master.m3u8").ok().adaptation())
          .doesNotContain("audio", "subtitles");
    }
  }

  @Test
  void coverArt_isNotTheVideo_andIsNamed() {
    Path source =
        Recipe.make(
            folder.resolve("in.mp4"),
            "-i BRIEF -f lavfi -i color=s=1200x1200:r=1:d=1 -map 1 -map 0 -c copy -c:v:0 png -disposition:v:0 attached_pic");
    assertThat(transcode(source, "out.mp4", "-b", "100k").succeeded().err())
        .contains("(png cover art) was left out");
    assertThat(each(folder.resolve("out.mp4"), "v", "nb_frames")).containsExactly("60");
  }
}
