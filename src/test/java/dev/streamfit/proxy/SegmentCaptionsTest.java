package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.h264.CaptionSei;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.picture.CaptionData;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every frame has a caption of its own, which must come out exactly once, and in order. */
@NeedsPrograms
class SegmentCaptionsTest {
  private static final int FRAMES = 270;
  private static final Pattern MESSAGE =
      Pattern.compile("GA94\\x03(.)\\xff((?:\\xfc..)+)", Pattern.DOTALL);

  @TempDir static Path folder;

  @BeforeAll
  static void makeCaptionedVideo() throws IOException {
    Path plain = folder.resolve("plain.h264");
    ffmpeg(
        "-f lavfi -i testsrc2=320x180:30 -frames:v " + FRAMES + " -preset ultrafast -qp 20", plain);
    List<byte[]> nals = new ArrayList<>();
    int frame = 0;
    for (byte[] nal : NalUnits.fromAnnexB(Files.readAllBytes(plain))) {
      if (NalUnits.type(nal) <= NalUnits.IDR) {
        byte[] triple = {(byte) 0xfc, (byte) (32 + frame / 64), (byte) (32 + frame++ % 64)};
        nals.addAll(CaptionSei.of(CaptionData.ofTriples(triple, 0, 3)));
      }
      nals.add(nal);
    }
    Files.write(folder.resolve("captioned.h264"), NalUnits.toAnnexB(nals));
  }

  private static void ffmpeg(String options, Path output) {
    Witness.ffmpeg(Stream.concat(Stream.of(options.split(" ")), Stream.of(output)).toArray());
  }

  private static void encode(String options, String name) {
    ffmpeg(
        "-r 30 -i " + folder.resolve("captioned.h264") + " -b:v 1500k -g 30 -bf 2 " + options,
        folder.resolve(name));
  }

  /** The numbers of the frames whose captions a segment has, in the order shown. */
  private static List<Integer> captions(byte[] segment) {
    TsReader reader = new TsReader("segment", segment, null);
    return reader.frames(reader.program().video().orElseThrow()).stream()
        .sorted(Comparator.comparingLong(CodedFrame::timeUs))
        .flatMap(frame -> MESSAGE.matcher(new String(frame.data(), ISO_8859_1)).results())
        .flatMap(message -> Stream.of(message.group(2).substring(1).split("\u00fc")))
        .map(pair -> 64 * (pair.charAt(0) - 32) + pair.charAt(1) - 32)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "-c:v mpeg2video -hls_time 3 -hls_playlist_type vod,mpeg2.m3u8,",
    "-c:v mpeg2video,mpeg2.mkv,/master.m3u8",
    "-x264-params open-gop=1:b-adapt=0:repeat-headers=1 -hls_time 3 -hls_playlist_type vod,h264.m3u8,",
    "-x264-params open-gop=1:b-adapt=0,h264.mkv,/master.m3u8"
  })
  void openGroupsOfPicturesKeepEachCaptionOnceAcrossJoins(
      String options, String name, String manifest) {
    encode(options, name);
    try (Rig rig = new Rig(folder, folder.resolve(name + ".cache"), "hls-segments=ts")) {
      List<String> links =
          rig.get("/" + name + Objects.toString(manifest, "") + "?kbps=150").links();
      List<String> segments = manifest == null ? links : rig.get(links.get(0)).links();
      assertThat(segments).hasSizeGreaterThan(1);
      assertThat(segments.stream().flatMap(url -> captions(rig.get(url).ok().body()).stream()))
          .isEqualTo(IntStream.range(0, FRAMES).boxed().toList());
    }
  }

  @Test
  void framesTooFewForAnotherPictureStillGiveTheirCaptions() {
    encode("-frames:v 62", "lone.ts");
    try (Rig rig = new Rig(folder, folder.resolve("lone.cache"))) {
      byte[] segment =
          rig.get("/lone.ts?kbps=150&sf_make=segment&sf=1_encode_160x90_3_10-1_1-1_0_0")
              .ok()
              .body();
      assertThat(captions(segment)).isEqualTo(IntStream.range(0, 62).boxed().toList());
    }
  }
}
