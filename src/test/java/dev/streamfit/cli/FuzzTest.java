package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.Csv;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MasterPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.packaging.source.Mp4Segment;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.packaging.source.TsSegment;
import dev.streamfit.qoe.Profile;
import dev.streamfit.testing.DecoderFuzz;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.Mutator;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Recipe;
import dev.streamfit.testing.Run;
import dev.streamfit.transcode.settings.RateTrace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every reader of outside bytes either reads a damaged input or refuses it with a reason. */
@Timeout(value = Hang.SECONDS, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  /** {@code -Dfuzz=50} runs fifty times as many. */
  private static final int ROUNDS = 1000 * Integer.getInteger("fuzz", 1);

  private static final String URL = "http://origin.invalid/a/b";

  @TempDir Path folder;

  private static void fuzz(String good, Consumer<String> reader) {
    reader.accept(good);
    Mutator.assertSurvived(ROUNDS, mutator -> mutator.mutate(good), reader);
  }

  private static void fuzz(byte[] good, Consumer<byte[]> reader) {
    reader.accept(good);
    assertThat(Mutator.assertSurvived(ROUNDS, mutator -> mutator.mutate(good), reader))
        .isPositive();
  }

  @NeedsPrograms
  @Test
  void decoders() throws IOException {
    assertThat(new DecoderFuzz(folder).run(60, done -> {})).isBetween(1, 45);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="en.m3u8"
      #EXT-X-STREAM-INF:BANDWIDTH=900000,RESOLUTION=640x360,CODECS="avc1.64001e,mp4a.40.2",AUDIO="a"
      low.m3u8?token=1
      #EXT-X-STREAM-INF:BANDWIDTH=2000000,FRAME-RATE=29.97
      ../high.m3u8
      """,
        """
      #EXTM3U
      #EXT-X-TARGETDURATION:4
      #EXT-X-MEDIA-SEQUENCE:7
      #EXT-X-KEY:METHOD=AES-128,URI="key",IV=0x00112233445566778899aabbccddeeff
      #EXT-X-MAP:URI="all.mp4",BYTERANGE="800@0"
      #EXTINF:3.96,
      #EXT-X-BYTERANGE:5000@800
      all.mp4
      #EXT-X-DISCONTINUITY
      #EXTINF:4,
      #EXT-X-BYTERANGE:6000
      all.mp4
      #EXT-X-ENDLIST
      """
      })
  void playlists(String good) {
    fuzz(
        good,
        text -> {
          HlsPlaylist playlist = new HlsPlaylist("list", URL, text);
          if (playlist.isMaster()) {
            MasterPlaylist master = new MasterPlaylist(playlist);
            master
                .variants()
                .forEach(
                    variant ->
                        List.of(
                                variant.peakBitsPerSecond(),
                                variant.otherCodecs(),
                                variant.mayBeH264(),
                                master.audioUrls(variant))
                            .size());
          } else {
            MediaPlaylist media = new MediaPlaylist(playlist);
            if (media.passThroughReason().isEmpty()) {
              media.redirect(
                  media.segments().stream().map(segment -> "segment").toList(),
                  init -> "init",
                  300);
            }
          }
          playlist.rewriteUrls((written, resolved) -> resolved);
          assertThat(playlist.toString()).isNotEmpty();
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<SegmentTemplate timescale='1000' duration='4000' startNumber='1' initialization='i' media='$Number%05d$'/>",
        "<SegmentTemplate timescale='90' initialization='$Bandwidth$' media='$Time$' presentationTimeOffset='9'>"
            + "<SegmentTimeline><S t='9' d='360' r='2'/><S d='180' r='-1'/></SegmentTimeline></SegmentTemplate>",
        "<BaseURL>a.mp4</BaseURL><SegmentBase indexRange='800-900'><Initialization range='0-799'/></SegmentBase>"
      })
  void mpds(String segments) {
    for (String kind :
        List.of(
            "mediaPresentationDuration='PT1M0.5S'",
            "type='dynamic' availabilityStartTime='2020-01-01T00:00:00Z' timeShiftBufferDepth='PT30S'")) {
      String good =
          "<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' "
              + kind
              + "><Period start='PT0S'><AdaptationSet mimeType='video/mp4'>"
              + "<Representation id='1' bandwidth='900000' codecs='avc1.64001e'>"
              + segments
              + "</Representation></AdaptationSet></Period></MPD>";
      fuzz(good, FuzzTest::readMpd);
    }
  }

  private static void readMpd(String text) {
    Mpd mpd = new Mpd("mpd", URL, text);
    for (VideoAdaptationSet set : mpd.videoSets()) {
      set.audioBitsPerSecond();
      for (Representation each : set.representations()) {
        if (each.passThroughReason().isEmpty() && each.init() != null && each.index().isEmpty()) {
          each.slots(Instant.parse("2020-01-01T00:01:00Z")).stream()
              .limit(3)
              .forEach(slot -> Representation.fill(each.mediaTemplate(), slot));
        }
      }
    }
    mpd.rewriteUrls((written, resolved) -> resolved, location -> location);
    assertThat(mpd.toString()).isNotEmpty();
  }

  private byte[] tiny(String name, String options) throws IOException {
    return Files.readAllBytes(
        Recipe.make(
            folder.resolve(name),
            "-t 0.3 -i BRIEF -s 32x32 -c:a aac -b:a 16k -threads 1 " + options));
  }

  @NeedsPrograms
  @Test
  void boxes() throws IOException {
    byte[] good = tiny("in.mp4", "-movflags dash+global_sidx+frag_keyframe");
    fuzz(
        good,
        bytes -> new Mp4Segment("boxes", bytes, bytes, 0, PlaylistPosition.alone(0)).sourceKbps());
    int index = new String(good, StandardCharsets.ISO_8859_1).indexOf("sidx") - 4;
    fuzz(
        Arrays.copyOfRange(good, index, index + ByteBuffer.wrap(good).getInt(index)),
        bytes -> SegmentIndex.parse("index", bytes, index));
  }

  @NeedsPrograms
  @Test
  void transportStreams() throws IOException {
    fuzz(
        tiny("in.ts", "-f mpegts"),
        bytes -> {
          TsSegment cut = new TsSegment("stream", bytes, PlaylistPosition.alone(0));
          cut.isIndependent();
          cut.sourceKbps();
        });
  }

  @ParameterizedTest
  @CsvSource({"-b, 1.5Mbps", "--size, 8.25 MiB", "--audio, 96k"})
  void ratesAndSizes(String option, String good) {
    Mutator.assertSurvived(
        ROUNDS / 5,
        mutator -> mutator.mutate(good),
        text -> {
          Run run =
              Run.streamfit(
                  "transcode",
                  folder.resolve("none.mp4"),
                  "-o",
                  folder.resolve("out.mp4"),
                  option + "=" + text);
          assertThat(run.err()).hasLineCount(1).doesNotContain("internal", "Exception");
        });
  }

  @Test
  void tables() {
    fuzz(
        "Ratings\r\n\r\nclip;\"viewer\";score\r\n\"a \"\"1\"\"\";1;3,5\r\nb;2;4\r\n",
        text ->
            Csv.parse("table", text, "clip", "score").rows().forEach(row -> row.number("score")));
  }

  @Test
  void tracesAndProfiles() throws IOException {
    fuzz(
        "[{\"duration_ms\": 1000, \"bandwidth_kbps\": 300.5, \"latency_ms\": 20}, {\"duration_ms\": 5, \"bandwidth_kbps\": 0}]",
        text -> RateTrace.read(written(text)));
    for (String name : List.of("default", "thesis")) {
      fuzz(
          Files.readString(Path.of("profiles", name + ".json")),
          text -> Profile.load(written(text).toString()).model());
    }
  }

  private Path written(String text) {
    try {
      return Files.writeString(folder.resolve("text.json"), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
