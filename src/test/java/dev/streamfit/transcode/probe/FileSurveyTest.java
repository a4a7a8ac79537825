package dev.streamfit.transcode.probe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.read.IdleReaders;
import dev.streamfit.media.read.SeekIndex;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Recipe;
import dev.streamfit.transcode.Probes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that count as large, so that nothing is scanned that need not be. */
@NeedsPrograms
class FileSurveyTest {
  @TempDir Path folder;
  private final IdleReaders readers = new IdleReaders();

  @AfterEach
  void close() {
    readers.close();
  }

  private SeekableFile seekable(Path file) {
    return new SeekableFile(Source.of(file), file.toString(), readers);
  }

  /** Each frame's time and a digest of its picture. */
  private static List<String> frames(Source source, long fromUs, long toUs) {
    List<String> frames = new ArrayList<>();
    try (WindowReader reader =
        WindowReader.open(
            source,
            Probes.at(100).withWindow(new TimeWindow(fromUs, toUs)).withFilledWindow(true))) {
      Plane luma = new Plane(reader.video().size().width(), reader.video().size().height());
      for (Frame next = reader.next(); next != null; next = reader.next()) {
        try (Frame frame = next) {
          frame.copyLumaTo(luma);
          frames.add(frame.timeUs() + " " + Arrays.hashCode(luma.samples()));
        }
      }
    }
    return frames;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a.ts   | -c copy -muxrate 6M                  | false
      a.mpg  | -c:v mpeg2video -bf 2 -q:v 1 -g 15   | false
      a.wmv  | -q:v 2 -g 60                         | false
      a.avi  | -c:v mpeg4 -bf 2 -q:v 4 -g 50        | false
      a.flv  | -c copy                              | true
      a.mkv  | -c copy -output_ts_offset 10         | false
      b.mkv  | -c copy -live 1                      | true
      a.mp4  | -c copy -movflags frag_keyframe+empty_moov | false
      a.h264 | -c:v copy                            | true
      """)
  void windows_inAnyOrderOrInTurn_haveTheFramesOfOnePass(
      String name, String arguments, boolean scanned) {
    SeekableFile file = seekable(Recipe.make(folder.resolve(name), "-i BASE " + arguments));
    FileSurvey survey = FileSurvey.of(file, 0);
    SeekableFile indexed = file.with(survey.seekIndex());
    long startUs = survey.info().video().startUs();
    List<String> whole = frames(Source.of(folder.resolve(name)), startUs, startUs + 11_200_000);

    assertThat(survey.endUs() - startUs).isCloseTo(12_000_000, within(150_000L));
    assertThat(!survey.frames().keysOnly() && survey.listed().size() < survey.frames().size())
        .as("scanned")
        .isEqualTo(scanned);
    assertThat(whole).hasSize(336);
    for (int window : new int[] {2, 0, 1, 2, 3, 1}) {
      assertThat(
              frames(indexed, startUs + 2_800_000L * window, startUs + 2_800_000L * (window + 1)))
          .as("window " + window)
          .isEqualTo(whole.subList(84 * window, 84 * (window + 1)));
    }
  }

  @Test
  void joinedRecordings_areFoundBySpotChecks_andScanned() throws IOException {
    Path part = Recipe.make(folder.resolve("part.ts"), "-i BASE -c copy -muxrate 4M");
    FileSurvey survey =
        FileSurvey.of(seekable(Recipe.joined(folder.resolve("both.ts"), part, part)), 0);

    assertThat(survey.endUs() - survey.info().startUs()).isCloseTo(24_000_000, within(200_000L));
    assertThat(survey.seekIndex().entries())
        .extracting(SeekIndex.Entry::timeUs)
        .isSorted()
        .hasSizeGreaterThan(10);
  }

  @Test
  void aRecordingWithAPartCutOut_isFoundByBisection_andPlaysOn() throws IOException {
    Path before = Recipe.make(folder.resolve("before.ts"), "-i BASE -c copy -muxrate 4M");
    Path after =
        Recipe.make(
            folder.resolve("after.ts"), "-i BASE -c copy -muxrate 4M -output_ts_offset 300");
    FileSurvey survey =
        FileSurvey.of(seekable(Recipe.joined(folder.resolve("cut.ts"), before, after)), 0);

    assertThat(survey.endUs() - survey.info().startUs()).isCloseTo(24_000_000, within(200_000L));
  }

  @Test
  void aHalfDownloadedMp4_isProbedFromWhatIsThere_andRefusesTheRest() throws IOException {
    Path whole = Recipe.make(folder.resolve("whole.mp4"), "-i BASE -c copy -movflags faststart");
    SeekableFile half =
        seekable(
            Files.write(
                folder.resolve("half.mp4"),
                Arrays.copyOf(Files.readAllBytes(whole), (int) Files.size(whole) / 3)));
    FileSurvey survey = FileSurvey.of(half);

    assertThat(
            Prober.probeQuickly(
                    half,
                    survey.extent(),
                    SampleTimes.atKeyFrames(List.of(11_000_000L)),
                    Probes.at(100))
                .samples()
                .costs())
        .hasSize(1);
    assertThatThrownBy(() -> frames(half, 11_000_000, 12_000_000))
        .hasMessageEndingWith("half.mp4: is cut short");
  }

  @Test
  void aWindowThatIsGivenUp_stopsOnTheWayFromItsKeyFrame() {
    assertThatThrownBy(() -> frames(seekable(Clips.base()).until(() -> true), 3_000_000, 4_000_000))
        .hasMessage("cancelled");
  }
}
