package dev.streamfit.packaging.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.BlockChannel;
import dev.streamfit.io.Source;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Subtitled;
import dev.streamfit.transcode.probe.SourceInfo;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsPrograms
class EmbeddedTextTest {
  private static final String SUBRIP =
      """
      1
      00:00:01,000 --> 00:00:03,000
      <i>Très</i> bien & <b>so</b>

      2
      00:00:05,000 --> 00:01:30,000
      long

      3
      00:01:39,000 --> 00:01:41,000
      across

      4
      00:01:45,000 --> 00:01:46,000
      last
      """;

  @TempDir Path work;

  private record Remote(String name, Access access, Supplier<ReadableByteChannel> channel)
      implements Source {
    @Override
    public ReadableByteChannel open() {
      return channel.get();
    }
  }

  private static List<String> showing(Source film, int track, int fromSeconds) {
    TimeWindow window = new TimeWindow(Times.micros(fromSeconds), Times.micros(fromSeconds + 20));
    return Cue.showingIn(new EmbeddedText(film, SourceInfo.read(film)).cues(track, window), window)
        .stream()
        .map(cue -> cue.startUs() / 1000 + "-" + cue.endUs() / 1000 + " " + cue.text())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "a.mkv,-c:s srt",
    "a.mkv,-c:s ass",
    "a.mkv,-c:s webvtt",
    "a.mp4,-c:s mov_text",
    "a.mkv,-c:s srt -output_ts_offset 10"
  })
  void findsWhatShowsInAWindowHoweverEarlyItBegan(String name, String options) throws IOException {
    Source film =
        Source.of(
            Subtitled.film(
                work.resolve(name),
                "64x36",
                120,
                Files.writeString(work.resolve("a.srt"), SUBRIP),
                options));
    assertThat(showing(film, 1, 0))
        .containsExactly("1000-3000 <i>Très</i> bien &amp; <b>so</b>", "5000-90000 long");
    assertThat(showing(film, 1, 80)).containsExactly("5000-90000 long", "99000-101000 across");
    assertThat(showing(film, 1, 100)).containsExactly("99000-101000 across", "105000-106000 last");
  }

  @ParameterizedTest
  @CsvSource({"a.mkv,srt", "a.mp4,mov_text"})
  void readsLittleOfTheFilm(String name, String codec) throws IOException {
    Path subtitles = Files.writeString(work.resolve("a.srt"), SUBRIP);
    byte[] bytes =
        Files.readAllBytes(
            Subtitled.film(
                work.resolve(name),
                "64x36",
                240,
                subtitles,
                "-vf noise=alls=60:allf=t -qp 1 -c:s " + codec));
    Set<Long> blocks = new HashSet<>();
    int blockBytes = bytes.length / 100 + 1;
    Source film =
        new Remote(
            name,
            Source.Access.REMOTE,
            () ->
                new BlockChannel(
                    bytes.length,
                    blockBytes,
                    index -> {
                      blocks.add(index);
                      return Arrays.copyOfRange(
                          bytes,
                          (int) index * blockBytes,
                          Math.min(bytes.length, (int) (index + 1) * blockBytes));
                    }));
    assertThat(showing(film, 1, 80)).hasSize(2);
    assertThat(showing(film, 1, 104)).hasSize(1);
    assertThat(blocks).hasSizeLessThan(20);
  }

  @Test
  void readsWebVttAsMkvmergeStoresIt() {
    Source film = Source.of(Shared.path("media/faults/vtt-subtitles.mkv"));
    assertThat(new EmbeddedText(film, SourceInfo.read(film)).tracks())
        .extracting(TextTrack::id)
        .containsExactly("2");
    assertThat(showing(film, 2, 0)).containsExactly("0-1234 This is the first subtitle.");
  }
}
