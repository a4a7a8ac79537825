package dev.streamfit.media.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Times;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Subtitled;
import java.io.IOException;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsPrograms
class SubtitleOverlayTest {
  @TempDir Path work;

  /**
   * The part of the frame at a time that the overlay changes, as left, top, right and bottom; empty
   * if none.
   */
  private static List<Integer> changedAt(
      Path film, int track, double seconds, Consumer<Picture> check) {
    try (FrameReader reader = FrameReader.open(Source.of(film))) {
      long timeUs = reader.info().startUs() + Times.micros(seconds);
      Frame frame = reader.next();
      while (frame.timeUs() < timeUs) {
        frame.close();
        frame = reader.next();
      }
      Picture before = Picture.blank(frame.size());
      Picture after = Picture.blank(frame.size());
      try (SubtitleOverlay overlay =
              SubtitleOverlay.open(Source.of(film), track, timeUs, timeUs + 500_000);
          Frame original = frame.share();
          Frame burnt = overlay.apply(frame)) {
        // Copied afterwards, so that writing into the decoder's own picture would show as no
        // change.
        original.copyTo(before);
        burnt.copyTo(after);
      }
      check.accept(after);
      return changed(before.luma(), after.luma());
    }
  }

  private static List<Integer> changed(Plane before, Plane after) {
    int[] changed =
        IntStream.range(0, before.samples().length)
            .filter(
                at -> Math.abs((before.samples()[at] & 0xff) - (after.samples()[at] & 0xff)) > 30)
            .toArray();
    IntSummaryStatistics x =
        IntStream.of(changed).map(at -> at % before.width()).summaryStatistics();
    IntSummaryStatistics y =
        IntStream.of(changed).map(at -> at / before.width()).summaryStatistics();
    return changed.length == 0
        ? List.of()
        : List.of(x.getMin(), y.getMin(), x.getMax() + 1, y.getMax() + 1);
  }

  @ParameterizedTest
  @CsvSource({
    "pgs.mkv, 320x180, -c:s copy, 110 165 210 175",
    "sides-cropped.mkv, 240x180, -c:s copy, 70 165 170 175",
    "bars-cropped.mkv, 320x134, -c:s copy, 110 121 210 131",
    "anamorphic.mkv, 160x180, -c:s copy -aspect 16:9, 55 165 105 175",
    "no-index.mkv, 320x180, -c:s copy -live 1, 110 165 210 175",
    "dvd.mkv, 320x180, -c:s dvdsub, 110 165 210 175",
    "dvb.ts, 320x180, -c:s dvbsub, 110 165 210 175"
  })
  void showsASubtitleThatBeganEarlierWhereItBelongs(
      String name, String size, String options, String box) throws IOException {
    Path film =
        Subtitled.film(
            work.resolve(name),
            size,
            14,
            Subtitled.yellowBox(work.resolve("a.sup"), 3, 11),
            options);
    List<Integer> expected = Stream.of(box.split(" ", -1)).map(Integer::valueOf).toList();
    int x = expected.get(0) + 10;
    int y = expected.get(1) + 5;
    assertThat(
            changedAt(
                film,
                1,
                9,
                picture -> {
                  assertThat(picture.luma().at(x, y)).isCloseTo(210, within(8));
                  assertThat(picture.cb().at(x / 2, y / 2)).isCloseTo(16, within(8));
                }))
        .isEqualTo(expected);
    assertThat(changedAt(film, 1, 2.8, picture -> {})).isEmpty();
    assertThat(changedAt(film, 1, 11.2, picture -> {})).isEmpty();
  }

  @Test
  void centresABluRaySubtitleOnACroppedPicture() {
    Path film = Shared.path("media/faults/pgs-subtitles.mkv");
    List<Integer> box = changedAt(film, 2, 0, picture -> {});
    assertThat((box.get(0) + box.get(2)) / 2).isCloseTo(540, within(10));
    assertThat(box.get(1)).isGreaterThan(500);
    assertThatThrownBy(() -> SubtitleOverlay.open(Source.of(film), 1, 0, 1))
        .hasMessageEndingWith("track 1 holds no picture subtitles");
  }
}
