package dev.streamfit.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where what one container states does not carry over to another as it is. */
@NeedsPrograms
class ContainerQuirksTest {
  @TempDir Path folder;
  private String warnings;

  private Path transcode(Path source, String name, String rate) {
    Path output = folder.resolve(name);
    warnings = Run.streamfit("transcode", source, "-o", output, "-b", rate).succeeded().err();
    return output;
  }

  private static double[] times(Path file, String select) {
    return Witness.packets(file, select).stream()
        .mapToDouble(Witness.Shown::seconds)
        .sorted()
        .toArray();
  }

  private static double spanSeconds(Path file, String select) {
    double[] times = times(file, select);
    return times[times.length - 1] - times[0];
  }

  @Test
  void trueHd_withMorePacketsThanMatroskaHasTicks_keepsItsLength() {
    Path source =
        Recipe.make(folder.resolve("in.mkv"), "-i BRIEF -c:v copy -c:a truehd -strict -2");

    assertThat(spanSeconds(transcode(source, "out.mkv", "80k"), "a"))
        .isCloseTo(spanSeconds(source, "a"), within(0.002));
  }

  @ParameterizedTest
  @ValueSource(strings = {"out.mp4", "out.mkv", "out.ts"})
  void reorderedFrames_copiedFromMatroska_keepTheirTimes(String name) {
    Path source =
        Recipe.make(folder.resolve("in.mkv"), "-i BRIEF -an -bf 3 -b_strategy 0 -preset veryfast");

    double[] times = times(transcode(source, name, "20M"), "v");

    assertThat(times).hasSize(60);
    for (int frame = 0; frame < times.length; frame++) {
      assertThat(times[frame] - times[0]).isCloseTo(frame / 30.0, within(0.001));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"in.mp4", "in.mkv"})
  void aShapeThatTheContainerOverrides_survivesACopy(String name) {
    Path plain =
        Recipe.make(folder.resolve("plain.mp4"), "-i BRIEF -vf setsar=1 -preset ultrafast");
    Path source = Recipe.make(folder.resolve(name), "-i", plain, "-c", "copy", "-aspect", "4:3");

    assertThat(
            Witness.stream(transcode(source, "out.mp4", "20M"), "v")
                .path("display_aspect_ratio")
                .asText())
        .isEqualTo("4:3");
  }

  @Test
  void soundThatTheMuxerWouldRefuse_isEncoded() {
    Path source = Recipe.make(folder.resolve("in.flv"), "-i BRIEF -c:v copy -c:a mp3 -ar 11025");

    assertThat(Witness.stream(transcode(source, "out.mp4", "80k"), "a").path("codec_name").asText())
        .isEqualTo("aac");
    assertThat(Container.MKV.holds(new Track(1, Track.Type.AUDIO, "cook", 0, 2, 44_100))).isFalse();
  }

  @Test
  void recordingsThatOverlap_stayInStep() throws IOException {
    Path source =
        Recipe.joined(
            folder.resolve("in.ts"),
            Recipe.make(folder.resolve("a.ts"), "-i BRIEF -c copy -output_ts_offset 10"),
            Recipe.make(folder.resolve("b.ts"), "-i BRIEF -c copy -output_ts_offset 11.4"));

    Path output = transcode(source, "out.mp4", "80k");

    assertThat(spanSeconds(output, "v")).isCloseTo(3.4, within(0.06));
    assertThat(times(output, "a").length * 1024.0)
        .isCloseTo(3.4 * Witness.stream(output, "a").path("sample_rate").asInt(), within(3000.0));
  }

  @Test
  void aCaptionTrack_keepsEachCaptionsTimes() throws IOException {
    Path broadcast =
        Files.copy(Shared.path("media/awkward/ts-cea608-captions.ts"), folder.resolve("in.ts"));
    Path source =
        Recipe.make(
            folder.resolve("in.mov"),
            "-f lavfi -i",
            "movie=" + broadcast + "[out0+subcc]",
            "-map",
            0,
            "-c:s",
            "copy",
            "-preset",
            "ultrafast");

    List<Double> expected = captionStarts(source);
    List<Double> found = captionStarts(transcode(source, "out.mp4", "100k"));

    assertThat(found).isNotEmpty().hasSameSizeAs(expected);
    assertThat(found).zipSatisfy(expected, (a, b) -> assertThat(a).isCloseTo(b, within(0.04)));
  }

  private static List<Double> captionStarts(Path file) {
    return Witness.ffmpeg("-i", file, "-map", "0:s", "-f", "srt", "-")
        .lines()
        .filter(line -> line.contains("-->"))
        .map(line -> Double.parseDouble(line.substring(6, 12).replace(',', '.')))
        .distinct()
        .toList();
  }

  @Test
  void bordersThatTheContainerHides_areCutOff() throws IOException {
    Path source =
        Recipe.make(
            folder.resolve("in.mp4"),
            "-f lavfi -i color=white:160x120:d=1,pad=200:160:20:20 -preset ultrafast");
    Files.write(source, withCleanAperture(Files.readAllBytes(source), 160, 120));

    Path output = transcode(source, "out.mp4", "20M");

    assertThat(Witness.stream(output, "v").path("width").asInt()).isEqualTo(160);
    Path corner = folder.resolve("corner.gray");
    Witness.ffmpeg("-i", output, "-frames", 1, "-vf", "crop=2:2:0:0", "-f", "rawvideo", corner);
    assertThat(Files.readAllBytes(corner)[0] & 0xff).isGreaterThan(220);
  }

  /** Adds a centred {@code clap} box to an MP4 whose index is last. */
  private static byte[] withCleanAperture(byte[] mp4, int width, int height) {
    int boxBytes = 40;
    String text = new String(mp4, ISO_8859_1);
    ByteBuffer in = ByteBuffer.wrap(mp4);
    int at = text.lastIndexOf("moov");
    for (String parent : List.of("moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1")) {
      at = text.indexOf(parent, at);
      in.putInt(at - 4, in.getInt(at - 4) + boxBytes);
    }
    at = text.indexOf("avcC", at) - 4;
    ByteBuffer out = ByteBuffer.allocate(mp4.length + boxBytes).put(mp4, 0, at);
    out.putInt(boxBytes).put("clap".getBytes(ISO_8859_1));
    for (int numerator : new int[] {width, height, 0, 0}) {
      out.putInt(numerator).putInt(1);
    }
    return out.put(mp4, at, mp4.length - at).array();
  }

  @Test
  void aTrackThatFirstAppearsInMidStream_isNamed() throws IOException {
    Path source =
        Recipe.joined(
            folder.resolve("in.mpg"),
            Recipe.make(folder.resolve("a.mpg"), "-i BASE -an -s 160x90"),
            Recipe.make(folder.resolve("b.mpg"), "-i BRIEF -s 160x90 -output_ts_offset 12"),
            Recipe.make(
                folder.resolve("c.mpg"), "-i BASE -an -s 160x90 -q 1 -g 1 -output_ts_offset 14"));

    transcode(source, "out.mp4", "80k");

    assertThat(warnings).contains("a track was left out");
  }

  @Test
  void aPipe_thatEndsInsideAPacket_isCutShort() throws IOException {
    byte[] whole = Files.readAllBytes(Recipe.make(folder.resolve("in.ts"), "-i BRIEF -c copy"));

    assertThat(endsEarly(whole, whole.length)).isFalse();
    assertThat(endsEarly(whole, whole.length / 2 | 1)).isTrue();
  }

  private static boolean endsEarly(byte[] bytes, int length) {
    Source pipe = Source.of("pipe", new ByteArrayInputStream(bytes, 0, length));
    try (Demuxer demuxer = new Demuxer(pipe, false)) {
      for (Packet packet = demuxer.read(); packet != null; packet = demuxer.read()) {
        packet.close();
      }
      return demuxer.isTruncated();
    }
  }
}
