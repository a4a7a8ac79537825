package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Inputs that are cut short, damaged or over a limit. */
@NeedsPrograms
class FaultyInputTest {
  @TempDir Path folder;

  private Run transcode(Path source, Object... options) {
    return Run.streamfit(
        Stream.concat(
                Stream.of("transcode", source, "-o", folder.resolve("out.mp4")),
                Arrays.stream(options))
            .toArray());
  }

  private Path cut(String name, String options) throws IOException {
    Path file = Recipe.make(folder.resolve(name), "-t 5 -i BASE " + options);
    byte[] whole = Files.readAllBytes(file);
    return Files.write(file, Arrays.copyOf(whole, whole.length * 2 / 5 | 1));
  }

  @ParameterizedTest
  @CsvSource({
    "in.mp4, -c copy -movflags faststart",
    "in.mp4, -c copy -movflags frag_keyframe+empty_moov",
    "in.mkv, -c copy",
    "in.avi, -c:v mpeg4"
  })
  void aFileThatStatesItsSize_isRefusedWhenCutShort_unlessSalvaged(String name, String options)
      throws IOException {
    Path source = cut(name, options);
    transcode(source, "-b", "80k").failed(1, name, "cut short", "--salvage");
    assertThat(folder.toFile().list()).containsExactly(name);
    assertThat(Run.streamfit("analyze", source, "-b", "80k").succeeded().err())
        .contains("cut short");

    assertThat(
            transcode(source, "-b", "80k", "--salvage", "--json")
                .json()
                .path("cut_short")
                .asBoolean())
        .isTrue();
    assertThat(Witness.decodingErrors(folder.resolve("out.mp4"))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"in.ts, 80k", "in.ts, 20M", "in.flv, 80k"})
  void aStreamThatIsCutShort_isTranscoded_andCalledIncomplete(String name, String rate)
      throws IOException {
    Run run = transcode(cut(name, "-c copy"), "-b", rate).succeeded();
    assertThat(run.err()).contains("cut short");
    assertThat(run.out()).contains("Incomplete");
  }

  @ParameterizedTest
  @CsvSource({"in.mp4, 80k", "in.mp4, 20M", "in.mkv, 80k", "in.ts, 80k"})
  void damage_isConcealed_andItsPlacesAreNamed(String name, String rate) throws IOException {
    Path source = Recipe.make(folder.resolve(name), "-t 8 -i BASE -c copy");
    byte[] bytes = Files.readAllBytes(source);
    JsonNode packets = Witness.probe(source, "V:0", "packet=pos,size").path("packets");
    for (int frame : new int[] {45, 165}) {
      int from =
          packets.path(frame).path("pos").asInt() + packets.path(frame).path("size").asInt() / 2;
      Arrays.fill(bytes, from, from + 4000, (byte) 0);
    }

    Run run = transcode(Files.write(source, bytes), "-b", rate).succeeded();

    assertThat(run.err()).containsPattern("the video is damaged near 1\\.\\d s, 5\\.\\d s;");
    assertThat(Witness.decodingErrors(folder.resolve("out.mp4"))).isEmpty();
    assertThat(Witness.videoSeconds(folder.resolve("out.mp4"))).isCloseTo(8, within(0.3));
  }

  @Test
  void segmentsJoinedEndToEnd_areNotCalledDamaged() throws IOException {
    Recipe.make(folder.resolve("%d.ts"), "-t 4 -i BASE -c copy -f segment -segment_time 2");
    Path source =
        Recipe.joined(folder.resolve("in.ts"), folder.resolve("0.ts"), folder.resolve("1.ts"));
    assertThat(transcode(source, "-b", "80k").succeeded().err()).isEmpty();
  }

  @Test
  void aRecordingThatStartsBetweenKeyFrames_isNotCalledDamaged() throws IOException {
    byte[] whole =
        Files.readAllBytes(Recipe.make(folder.resolve("whole.ts"), "-t 5 -i BASE -c copy"));
    Path source =
        Files.write(
            folder.resolve("in.ts"),
            Arrays.copyOfRange(whole, whole.length / 188 / 5 * 188, whole.length));
    assertThat(transcode(source, "-b", "80k").succeeded().err()).doesNotContain("damaged");
  }

  @Test
  void whatIsOverALimit_isRefused() throws IOException {
    Path huge =
        Files.writeString(
            folder.resolve("huge.y4m"), "YUV4MPEG2 W16000 H16000 F25:1 C420\nFRAME\n");
    transcode(huge, "-b", "1M").failed(1, "16000x16000 is over the limit of 8192x8192 pixels");

    Path fast =
        Recipe.make(
            folder.resolve("fast.mp4"), "-f lavfi -i testsrc2=64x64:r=1000:d=1 -preset ultrafast");
    transcode(fast, "-b", "1M").failed(1, "over the limit of 480 frames a second");

    Path crowded =
        Recipe.make(
            folder.resolve("crowded.mkv"),
            "-t 0.2 -i BRIEF -c copy -map 0:v" + " -map 0:a".repeat(200));
    transcode(crowded, "-b", "1M").failed(1, "201 tracks are over the limit of 200");
    assertThat(folder.resolve("out.mp4")).doesNotExist();
  }

  @Test
  void theFastestRateAllowed_works() {
    Path fast =
        Recipe.make(
            folder.resolve("fast.mkv"), "-f lavfi -i testsrc2=64x64:r=480:d=3 -preset ultrafast");
    assertThat(transcode(fast, "-b", "100k", "--json").json().path("duration_seconds").asDouble())
        .isCloseTo(3, within(0.05));
  }
}
