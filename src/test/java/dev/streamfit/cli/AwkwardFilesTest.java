package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.proxy.FileVariant;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Playback;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ordinary files with one awkward trait each, through the command line and through the proxy. */
@NeedsPrograms
class AwkwardFilesTest {
  private static final Map<String, String> REFUSED =
      Map.of("drm-cenc.mp4", "encrypted", "audio-only.m4a", "only audio");

  @TempDir Path folder;

  /** Each file with a rate, in kbit/s, that it does not fit as it is. */
  @ParameterizedTest
  @CsvSource({
    "anamorphic-sar-2-1.mp4, 480",
    "audio-5.1-eac3.ts, 500",
    "audio-only.m4a, 30",
    "audio-opus.ts, 140",
    "audio-pcm.mp4, 500",
    "avi-mpeg4-mp3.avi, 390",
    "cover-art.webm, 360",
    "drm-cenc.mp4, 110",
    "edit-list-delayed-start.mp4, 18",
    "flv-h264-aac.flv, 420",
    "fragmented.mp4, 110",
    "full-range.mp4, 500",
    "hdr-hlg-hevc.mp4, 500",
    "hdr-pq-hevc.mp4, 500",
    "interlaced-bff-mpeg2.ts, 500",
    "moov-at-end-av1.mp4, 350",
    "multi-audio-subtitles.mkv, 500",
    "odd-dimensions-vp9-no-audio.webm, 150",
    "one-frame.mp4, 190",
    "open-gop-b-frames.mp4, 20",
    "resolution-change-annexb.h264, 300",
    "rotated-180.mp4, 500",
    "rotated-90.mov, 500",
    "ts-cea608-captions.ts, 150",
    "ts-timestamp-wrap.ts, 430",
    "vfr-screen-recording.mp4, 500",
    "yuv422-10bit-prores.mov, 500",
    "yuv444-chapters.mkv, 60"
  })
  void aRealFile_looksAndSoundsAsItDid(String name, int kbps) throws IOException {
    Path source = Shared.path("media/awkward").resolve(name);
    if (REFUSED.containsKey(name)) {
      Run.streamfit("transcode", source, "-o", folder.resolve("out.mp4"), "-b", kbps + "k")
          .failed(1, name, REFUSED.get(name));
      Run.streamfit("analyze", source, "-b", kbps + "k").failed(1, name, REFUSED.get(name));
      Run.streamfit("inspect", source).failed(1, name, REFUSED.get(name));
      Run.streamfit("compare", source, source).failed(1, name, REFUSED.get(name));
      assertThat(folder).isEmptyDirectory();
      try (Rig rig = new Rig(source.getParent(), folder.resolve("cache"))) {
        Rig.Answer answer = rig.get("/" + name + "?kbps=" + kbps).ok();
        assertThat(answer.body()).isEqualTo(Files.readAllBytes(source));
        assertThat(answer.adaptation()).contains("reason");
      }
      return;
    }
    Playback original = new Playback(source, folder);
    original.assertKeptBy(transcoded(source, "out.mp4", kbps));
    try (Rig rig = new Rig(source.getParent(), folder.resolve("cache"))) {
      Rig.Answer answer = rig.get("/" + name + "?kbps=" + kbps).ok();
      assertThat(answer.adaptation()).doesNotContain("reason");
      original.assertKeptBy(
          new Playback(Files.write(folder.resolve("served"), answer.body()), folder));
      Path streamed = FileVariant.of(rig.get("/" + name + "/master.m3u8"), 0).muxed(folder);
      original.assertKeptBy(original.ofStream(streamed, folder));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    rgb.mov       | out.mp4 | -i BRIEF -vf scale=161:91 -c:v qtrle -c:a pcm_s24le
    palette.gif   | out.mp4 | -i BRIEF -vf scale=160:90,fps=10
    grey.mkv      | out.ts  | -i BRIEF -pix_fmt gray12le -c:v ffv1 -c:a libvorbis
    full.avi      | out.mkv | -i BRIEF -c:v mjpeg -c:a pcm_u8 -ar 11025
    video.wmv     | out.mp4 | -i BRIEF -b:v 1M
    disc.mpg      | out.mp4 | -i BRIEF -vf scale=352:288,setfield=tff -flags +ildct+ilme -c:v mpeg2video -b:v 1M
    bare-pq.mkv   | out.mp4 | -i BRIEF -vf format=yuv420p10,setparams=auto:tv:unknown:smpte2084:unknown -c:v ffv1
    untagged.y4m  | out.mp4 | -i BRIEF -t 0.5 -vf scale=1280:720
    late-sound.ts | out.mp4 | -i BRIEF -itsoffset 0.6 -i BRIEF -map 0:v -map 1:a -c copy
    late-video.ts | out.mkv | -itsoffset 0.6 -i BRIEF -i BRIEF -map 0:v -map 1:a -c copy
    pre-roll.mp4  | out.mkv | -ss 1.3 -t 2 -i BASE -c copy
    pre-roll.mp4  | out.ts  | -ss 1.3 -t 2 -i BASE -c copy
    hole.ts       | out.mp4 | -t 4 -i BASE -vf select=lt(t\\,1)+gt(t\\,2.5) -fps_mode passthrough -preset ultrafast
    fast.mp4      | out.mp4 | -i BRIEF -vf scale=160:90,fps=240 -preset ultrafast
    """)
  void aFileOfAnotherKind_looksAndSoundsAsItDid(String name, String output, String recipe)
      throws IOException {
    Path source = Recipe.make(folder.resolve(name), recipe);
    new Playback(source, folder).assertKeptBy(transcoded(source, output, 2000));
  }

  @Test
  void joinedRecordings_playOneAfterTheOther_inStep() throws IOException {
    Path first = Recipe.make(folder.resolve("a.ts"), "-i BRIEF -c copy -output_ts_offset 500");
    Path second = Recipe.make(folder.resolve("b.ts"), "-i BRIEF -c copy");
    Path third = Recipe.make(folder.resolve("c.ts"), "-i BRIEF -c copy -output_ts_offset 9000");
    transcoded(Recipe.joined(folder.resolve("all.ts"), first, second, third), "out.mp4", 100);
    Path out = folder.resolve("out.mp4");
    assertThat(Witness.videoSeconds(out)).isCloseTo(6, within(0.15));
    assertThat(Witness.stream(out, "a:0").path("duration").asDouble()).isCloseTo(6, within(0.15));
    assertThat(Witness.packets(out, "a:0")).allMatch(packet -> packet.durationSeconds() > 0.005);
  }

  @Test
  void aChangeOfShapeAndMatrix_getsBars_andKeepsItsColours() throws IOException {
    String red = "-f lavfi -i color=0xc03020:320x180:d=1 -preset ultrafast -vf ";
    Path wide =
        Recipe.make(folder.resolve("a.ts"), red + "scale=out_color_matrix=bt709 -colorspace bt709");
    Path narrow =
        Recipe.make(
            folder.resolve("b.ts"),
            red + "scale=out_color_matrix=bt601,setdar=4/3 -colorspace smpte170m");
    transcoded(Recipe.joined(folder.resolve("both.ts"), wide, narrow), "out.mp4", 2000);
    byte[] row =
        Files.readAllBytes(
            Recipe.make(
                folder.resolve("row.rgb"),
                "-ss 1.5 -i",
                folder.resolve("out.mp4"),
                "-frames:v",
                1,
                "-s",
                "32x2",
                "-pix_fmt",
                "rgb24"));
    assertThat(row[3] & 0xff).as("red in the bar").isLessThan(8);
    assertThat(row[48] & 0xff).as("red in the middle").isCloseTo(0xc0, within(5));
    assertThat(row[49] & 0xff).as("green in the middle").isCloseTo(0x30, within(5));
  }

  @ParameterizedTest
  @CsvSource({"rotate=90", "flip=horizontal", "rotate=180:flip=vertical"})
  void anOrientationInTheBitstream_isAppliedToEveryFrame(String orientation) throws IOException {
    Path source =
        Recipe.make(
            folder.resolve("in.mkv"),
            "-i BRIEF -an -c copy -bsf:v h264_metadata=display_orientation=insert:" + orientation);
    Path first = Recipe.make(folder.resolve("first.mp4"), "-i", source, "-frames:v", 1);
    transcoded(source, "out.mp4", 2000);
    Path kept =
        Recipe.make(folder.resolve("kept.mp4"), "-i", folder.resolve("out.mp4"), "-frames:v", 1);
    new Playback(first, folder).assertKeptBy(new Playback(kept, folder));
  }

  private Playback transcoded(Path source, String name, int kbps) throws IOException {
    Path output = folder.resolve(name);
    Run run = Run.streamfit("transcode", source, "-o", output, "-b", kbps + "k").succeeded();
    assertThat(run.err()).doesNotContain("damaged", "cut short");
    return new Playback(output, folder);
  }
}
