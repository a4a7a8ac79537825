package dev.streamfit.cli;

import static dev.streamfit.testing.Run.streamfit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TranscodeCommandTest {
  @TempDir Path folder;

  private Run transcode(Object input, Object... options) {
    return streamfit(
        Stream.concat(
                Stream.of("transcode", input, "-o", folder.resolve("out.mp4")),
                Arrays.stream(options))
            .toArray());
  }

  @Test
  void summarySaysWhatWasChosenWhyAndWhatWasReached() {
    assertThat(transcode(Clips.brief(), "-b", "60k").succeeded().out())
        .containsPattern(
            "Chose \\d+x\\d+ at 30 fps \\(spatial\\): predicted quality [\\d.]+, against [\\d.]+ for 480x270")
        .containsPattern("Asked for 60.0 kbit/s, reached (59|60)");
  }

  @NeedsPrograms
  @ParameterizedTest
  @CsvSource({"snr,480,30/1", "temporal,480,15/1", "spatial,240,30/1"})
  void modeSaysWhatIsGivenUp(String mode, int width, String fps) {
    JsonNode summary =
        transcode(
                Clips.brief(),
                "-b",
                "300k",
                "--mode",
                mode,
                "--profile",
                "thesis",
                "--min-fps",
                15,
                "--json")
            .json();
    assertThat(summary.at("/chosen/mode").asText()).isEqualTo(mode);
    JsonNode stream = Witness.stream(folder.resolve("out.mp4"), "v");
    assertThat(stream.get("width").asInt()).isEqualTo(width);
    assertThat(stream.get("r_frame_rate").asText()).isEqualTo(fps);
  }

  @Test
  void analyzeListsTheCandidatesAndChoosesTheBest() {
    JsonNode analysis = streamfit("analyze", Clips.brief(), "-b", "100k", "--json").json();
    assertThat(analysis.get("candidates"))
        .contains(analysis.get("chosen"))
        .allMatch(
            each -> each.get("quality").asDouble() <= analysis.at("/chosen/quality").asDouble());
    assertThat(streamfit("analyze", Clips.brief(), "-b", "100k").succeeded().out())
        .contains("SA ", "480x270")
        .containsOnlyOnce("chosen");
  }

  @NeedsPrograms
  @Test
  void badInputGetsOneLineAndLeavesNothing(@TempDir Path inputs) throws IOException {
    transcode(inputs.resolve("gone.mp4"), "-b", "100k").failed(1, "gone.mp4", "no such file");
    transcode(Files.createFile(inputs.resolve("empty.mp4")), "-b", "100k")
        .failed(1, "empty.mp4", "is empty");
    transcode(Files.writeString(inputs.resolve("text.mp4"), "words\n".repeat(500)), "-b", "100k")
        .failed(1, "text.mp4", "not a video");
    transcode(inputs, "-b", "100k").failed(1, "is a folder");
    Witness.ffmpeg("-i", Clips.brief(), "-vn", "-c", "copy", inputs.resolve("sound.m4a"));
    transcode(inputs.resolve("sound.m4a"), "-b", "100k").failed(1, "only audio");
    transcode(Clips.brief(), "-b", "1k").failed(1, "lowest rate that would work");
    transcode(Clips.brief(), "--size", "2kB").failed(1, "smallest size that would work");
    transcode(
            Clips.brief(),
            "--rate-trace",
            Files.writeString(inputs.resolve("t.json"), "[{\"duration_ms\": 5}]"))
        .failed(1, "t.json", "period 1", "bandwidth_kbps");
    streamfit("transcode", Clips.brief(), "-b", "100k", "-o", folder.resolve("no/out.mp4"))
        .failed(1, "no such folder");
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-b fast|not a bit rate",
        "-b 0|between 1k",
        "--json|give a target",
        "-b 1M --size 1MB|only one of",
        "-b 1M --preset quick|not a preset",
        "-b 1M --mode best|--mode",
        "--target-quality 120|below 100",
        "-b 1M --max-rate 100k|below the mean",
        "-b 1M --report r.txt|.json, .csv or .html",
        "-b 1M --min-fps 30 --max-fps 20|--min-fps"
      })
  void badUsageExitsWithTwo(String options, String cause) {
    transcode(Clips.brief(), (Object[]) options.split(" ")).failed(2, cause);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void existingOutputNeedsConsentAndTheInputIsNeverReplaced() throws IOException {
    Path output = Files.copy(Clips.brief(), folder.resolve("out.mp4"));
    transcode(Clips.brief(), "-b", "60k").failed(1, "already exists", "-y");
    transcode(Files.createSymbolicLink(folder.resolve("link.mp4"), output), "-b", "60k", "-y")
        .failed(1, "also an input");
    assertThat(output).hasSameBinaryContentAs(Clips.brief());
    transcode(Clips.brief(), "-b", "60k", "-y").succeeded();
    assertThat(Files.size(output)).isLessThan(Files.size(Clips.brief()));
  }

  @NeedsPrograms
  @Test
  void reportHasEveryFrameWithItsRealBits() {
    transcode(Clips.brief(), "-b", "100k", "--report", folder.resolve("r.json")).succeeded();
    JsonNode frames = Json.read(folder.resolve("r.json")).get("frames");
    List<Witness.Shown> packets = Witness.packets(folder.resolve("out.mp4"), "v");
    assertThat(frames)
        .hasSameSizeAs(packets)
        .allSatisfy(
            frame ->
                assertThat(frame.get("bits").asInt() / 8)
                    .isCloseTo(packets.get(frame.get("frame").asInt()).bytes(), within(1)));
    transcode(Clips.brief(), "-y", "-b", "100k", "--report", folder.resolve("r.csv")).succeeded();
    assertThat(
            Csv.read(folder.resolve("r.csv"), "target_bits", "bits", "qp", "mode", "quality")
                .rows())
        .hasSameSizeAs(packets);
  }

  @NeedsPrograms
  @Test
  void reportPagePlotsOfflineAndKeepsNamesAsText() throws IOException {
    Path input =
        Files.copy(
            Clips.base(),
            Files.createDirectory(folder.resolve("<")).resolve("script><img src=x>.mp4"));
    transcode(input, "-b", "100k", "--report", folder.resolve("r.html")).succeeded();
    try (Browser browser = new Browser()) {
      browser.open(folder.resolve("r.html").toUri().toString());
      assertThat(browser.run("return document.querySelector('h1').textContent"))
          .asString()
          .contains("</script><img src=x>.mp4");
      assertThat(
              browser.run(
                  "return [document.querySelectorAll('canvas').length, document.images.length].join()"))
          .isEqualTo("5,0");
      assertThat(browser.errors()).isEmpty();
      browser.screenshot("frame-report");
    }
  }
}
