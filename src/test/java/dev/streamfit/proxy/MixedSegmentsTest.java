package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Under {@code kbps=auto}, the origin's segments and ours make one stream that is true to its
 * labels.
 */
@NeedsPrograms
class MixedSegmentsTest extends BehindAProxy {
  private static final String FMP4 =
      "-t 6 -c copy -f hls -hls_time 2 -hls_playlist_type vod -hls_segment_type fmp4";

  /** The init segment and the segments, fetched on a link that is fast and slow in turn. */
  private List<Rig.Answer> inTurn(String target) {
    Rig.Answer playlist = rig.get(target, "CMCD-Request", "mtp=50000").ok();
    List<Rig.Answer> answers = new ArrayList<>();
    playlist
        .find("MAP:URI=\"([^\"]+)")
        .forEach(init -> answers.add(rig.get(playlist.resolve(init)).ok()));
    for (int at = 0; at < playlist.links().size(); at++) {
      answers.add(
          rig.get(
                  playlist.links().get(at),
                  "CMCD-Request",
                  at % 2 == 0 ? "mtp=50000" : "mtp=400",
                  "User-Agent",
                  "viewer " + at)
              .ok());
    }
    return answers;
  }

  private Path joined(List<Rig.Answer> answers) {
    return Evidence.joined(work, answers.stream().map(Rig.Answer::body).toList());
  }

  /** The distinct parameter sets in a file, each as a hash. */
  private List<String> parameterSets(Path file) {
    return Witness.ffmpeg(
            "-i",
            file,
            "-an",
            "-c",
            "copy",
            "-bsf:v",
            "h264_mp4toannexb,filter_units=pass_types=7|8",
            "-f",
            "framemd5",
            "-")
        .lines()
        .filter(line -> line.startsWith("0,"))
        .map(line -> line.split(", *")[5])
        .distinct()
        .toList();
  }

  @Test
  void aFragmentedRenditionThatMixes_isAvc3InItsInitSegmentAndInTheMaster() {
    Rig.Answer master =
        rig.get(Fixtures.master(Fixtures.fmp4()) + "?kbps=auto", "CMCD-Request", "mtp=90000");
    List<Rig.Answer> answers = inTurn(master.links().get(0));
    Path file = joined(answers);

    assertThat(answers)
        .anyMatch(each -> each.adaptation().contains("reason=fits"))
        .anyMatch(each -> each.adaptation().contains("kbps="));
    assertThat(Witness.stream(file, "v").path("codec_tag_string").asText()).isEqualTo("avc3");
    assertThat(Witness.decodingErrors(file)).isEmpty();
    assertThat(master.find("CODECS=\"(\\w+)")).hasSizeGreaterThan(1).containsOnly("avc3");
    assertThat(inTurn(master.links().get(1)).get(0).text()).contains("avc3");
  }

  @Test
  void anMpdThatMixes_saysAvc3AsItsInitSegmentsDo() {
    for (String mpd :
        List.of(Fixtures.dash("timeline", "-use_timeline 1"), shortFile + "/manifest.mpd")) {
      Rig.Answer answer = rig.get(mpd + "?kbps=auto").ok();

      assertThat(answer.find("codecs=\"(avc.)")).hasSizeGreaterThan(1).containsOnly("avc3");
      assertThat(answer.find("initialization=\"([^\"]*sf_avc[^\"]*)"))
          .hasSizeGreaterThan(1)
          .allSatisfy(
              init -> assertThat(rig.get(answer.resolve(init)).ok().text()).contains("avc3"));
    }
  }

  @Test
  void anAvc1Rendition_hasOneSetOfParametersAtEveryRate() {
    Rig.Answer lone =
        rig.get(
            Fixtures.hls(
                    "fmp4-444",
                    "-c:v libx264 -preset ultrafast -g 60 -pix_fmt yuv444p -hls_segment_type fmp4")
                + "?kbps=auto",
            "CMCD-Request",
            "mtp=400");
    List<byte[]> bodies =
        new ArrayList<>(
            List.of(rig.get(lone.resolve(lone.find("MAP:URI=\"([^\"]+)").get(0))).body()));
    for (int at = 0; at < 3; at++) {
      bodies.add(
          rig.get(
                  lone.links().get(at),
                  "CMCD-Request",
                  "mtp=" + (50_000 - 24_850 * at),
                  "User-Agent",
                  "viewer " + at)
              .ok()
              .body());
    }
    Path file = Evidence.joined(work, bodies);
    Path withoutInBandSets = work.resolve("bare.mp4");
    Witness.ffmpeg(
        "-i", file, "-c", "copy", "-bsf:v", "filter_units=remove_types=7|8", withoutInBandSets);

    assertThat(Witness.stream(file, "v").path("codec_tag_string").asText()).isEqualTo("avc1");
    assertThat(parameterSets(file)).hasSize(1);
    assertThat(Witness.decodingErrors(withoutInBandSets)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"turned, -metadata:s:v rotate=90, 180x320 1:1", "reshaped, -aspect 4:3, 320x180 3:4"})
  void aTurnOrShapeThatOnlyTheContainerStates_isTheSameInEverySegment(
      String folder, String arguments, String expected) throws IOException {
    String source = Fixtures.fromBase(folder + ".mp4", "-t 6 -c copy " + arguments);
    String playlist = Fixtures.make(folder + "/index.m3u8", "-i @" + source + " " + FMP4);
    // The HLS muxer drops the matrix, so it is taken over from the file.
    byte[] init = Fixtures.bytes("/" + folder + "/init.mp4");
    byte[] whole = Fixtures.bytes(source);
    System.arraycopy(
        whole,
        new String(whole, ISO_8859_1)
                .lastIndexOf("tkhd", new String(whole, ISO_8859_1).lastIndexOf("vmhd"))
            + 44,
        init,
        new String(init, ISO_8859_1).indexOf("tkhd") + 44,
        36);
    Files.write(Fixtures.file("/" + folder + "/init.mp4"), init);
    List<Rig.Answer> answers = inTurn(playlist + "?kbps=auto");

    for (Rig.Answer segment : answers.subList(1, answers.size())) {
      Path bare = work.resolve("bare.h264");
      Witness.ffmpeg("-i", joined(List.of(answers.get(0), segment)), "-an", "-c", "copy", bare);
      JsonNode video = Witness.stream(bare, "v");
      assertThat(
              video.path("width")
                  + "x"
                  + video.path("height")
                  + " "
                  + video.path("sample_aspect_ratio").asText())
          .isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "ts, ''",
    "eager, -hls_segment_options pcr_period=20 -muxdelay 0.1 -muxpreload 0.1",
    "wrapping, -output_ts_offset 95439.5"
  })
  void theProgramClock_runsOnFromTheOriginsSegmentsToOursAndBack(String folder, String arguments) {
    List<Rig.Answer> answers = inTurn(Fixtures.hls(folder, arguments) + "?kbps=auto");
    List<Long> stepsMs = new ArrayList<>();
    long previousTicks = -1;
    for (Rig.Answer answer : answers) {
      ByteBuffer bytes = ByteBuffer.wrap(answer.body());
      for (int at = 0; at < bytes.limit(); at += 188) {
        if ((bytes.get(at + 3) & 0x20) != 0
            && bytes.get(at + 4) != 0
            && (bytes.get(at + 5) & 0x10) != 0) {
          long ticks = bytes.getLong(at + 6) >>> 31;
          if (previousTicks >= 0) {
            stepsMs.add(Math.floorMod(ticks - previousTicks, 1L << 33) / 90);
          }
          previousTicks = ticks;
        }
      }
    }

    assertThat(answers)
        .anyMatch(each -> each.adaptation().contains("reason=fits"))
        .anyMatch(each -> each.adaptation().contains("kbps="));
    assertThat(stepsMs).hasSizeGreaterThan(100).allMatch(step -> step > 0 && step <= 100);
  }
}
