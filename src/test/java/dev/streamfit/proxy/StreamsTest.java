package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** HLS and DASH in their several shapes, from an origin and from a plain file. */
@NeedsPrograms
class StreamsTest {
  @TempDir static Path work;
  private static FakeOrigin origin;
  private static Rig rig;

  @BeforeAll
  static void start() throws IOException {
    Fixtures.base();
    origin = new FakeOrigin(Fixtures.ROOT);
    rig = new Rig(origin, work);
  }

  @AfterAll
  static void stop() {
    rig.close();
    origin.close();
  }

  private static long framesFor(String adaptation, int sourceFrames) {
    return Math.round(
        sourceFrames * Double.parseDouble(adaptation.replaceFirst(".*fps=([\\d.]+).*", "$1")) / 30);
  }

  @ParameterizedTest
  @CsvSource({
    "ranges, -t 4 -hls_flags single_file",
    "ranges4, -t 4 -hls_flags single_file -hls_segment_type fmp4",
    "aes, -t 4 -hls_key_info_file @/aes/key.txt",
    "hevc, -t 4 -c:v libx265 -preset ultrafast -x265-params keyint=60:scenecut=0:open-gop=0:log-level=none -b:v 500k -hls_segment_type fmp4"
  })
  void anAdaptedPlaylistPlays(String folder, String arguments) {
    Fixtures.write("aes/key.bin", "0123456789abcdef");
    Fixtures.write("aes/key.txt", "key.bin\n" + Fixtures.file("/aes/key.bin") + "\n");
    String playlist = Fixtures.hls(folder, arguments) + "?kbps=300";
    Rig.Answer answer = rig.get(playlist).ok();
    Rig.Answer segment = rig.get(answer.links().get(1)).ok();

    assertThat(segment.body().length * 0.008 / answer.durations().get(1))
        .isBetween(300 * 0.85, 300 * 1.03);
    assertThat(Evidence.framesPlayed(rig.url(playlist), "0"))
        .isCloseTo(framesFor(answer.adaptation(), 120), within(2L));
    if (folder.equals("aes")) {
      assertThat(segment.body().length % 16).isZero();
      assertThat(dev.streamfit.packaging.source.TsSegment.recognises(segment.body())).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({"timeline, -use_timeline 1", "number, -use_timeline 0"})
  void anMpdHeldToARatePlays(String folder, String arguments) {
    String mpd = Fixtures.dash(folder, arguments) + "?kbps=250";
    Rig.Answer answer = rig.get(mpd).ok();
    double fps =
        Double.parseDouble(answer.find("<Representation [^>]*frameRate=\"([\\d]+)\"").get(0));

    assertThat(answer.find("<Representation bandwidth=\"(\\d+)\"[^>]*avc1"))
        .isNotEmpty()
        .allMatch(rate -> Integer.parseInt(rate) <= 250_000 - 32_000);
    assertThat(answer.find("<Representation [^>]*bandwidth=\"(\\d+)\"[^>]*mp4a"))
        .singleElement()
        .matches(rate -> Integer.parseInt(rate) < 36_000);
    assertThat(Evidence.framesPlayed(rig.url(mpd), "0")).isCloseTo(Math.round(8 * fps), within(2L));
  }

  @Test
  void everyPeriodGainsRepresentations() {
    String one = new String(Fixtures.bytes(Fixtures.dash("timeline", "-use_timeline 1")), UTF_8);
    String period = one.substring(one.indexOf("<Period"), one.indexOf("</MPD>"));
    String two =
        one.replace(
                "</MPD>",
                period.replace("id=\"0\" start=\"PT0.0S\"", "id=\"1\" start=\"PT8S\"") + "</MPD>")
            .replaceFirst("Duration=\"PT8[.\\d]*S", "Duration=\"PT16S");
    String[] periods =
        rig.get(Fixtures.write("timeline/two.mpd", two)).ok().text().split("<Period");

    assertThat(List.of(periods[1], periods[2]))
        .allSatisfy(text -> assertThat(text).contains("id=\"0\"", "id=\"0-fit"));
  }

  @Test
  void addedVariantsTellTheTruthInAnyLocaleEvenThroughABurstOfNoise() {
    String media =
        Fixtures.hls(
            "burst",
            "-c:v libx264 -profile:v baseline -preset superfast -crf 20 -g 60 -sc_threshold 0 -vf noise=alls=60:allf=t:enable=between(t\\,4\\,6) -t 7.99");
    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      String full =
          new String(Fixtures.bytes(Fixtures.master(media)), UTF_8)
              .replace(",CODECS", ",AVERAGE-BANDWIDTH=660000,FRAME-RATE=30,CODECS");
      Rig.Answer master = rig.get(Fixtures.write("burst/full.m3u8", full));
      assertThat(master.text()).startsWith(full);
      assertThat(master.links()).hasSizeGreaterThan(2);
      assertTrueVariant(master, 1);
      assertTrueVariant(master, 2);
    } finally {
      Locale.setDefault(usual);
    }
  }

  private static void assertTrueVariant(Rig.Answer master, int index) {
    AttributeList declared = new AttributeList(master.find("STREAM-INF:(.*)").get(index));
    Rig.Answer playlist = rig.get(master.links().get(index));
    List<byte[]> bodies = Evidence.bodies(rig, playlist);
    Path all = Evidence.joined(work, bodies);
    JsonNode video = Witness.stream(all, "v");
    double seconds = playlist.durations().stream().mapToDouble(each -> each).sum();
    double peak =
        IntStream.range(0, bodies.size())
            .mapToDouble(at -> 8 * bodies.get(at).length / playlist.durations().get(at))
            .max()
            .orElseThrow();

    assertThat(peak).isCloseTo(declared.number("BANDWIDTH"), withinPercentage(10));
    assertThat(8 * all.toFile().length() / seconds)
        .isCloseTo(declared.number("AVERAGE-BANDWIDTH"), withinPercentage(10));
    assertThat(declared.get("RESOLUTION"))
        .isEqualTo(video.path("width") + "x" + video.path("height"));
    assertThat(declared.get("CODECS"))
        .isEqualTo("avc1.6400%02x,mp4a.40.2".formatted(video.path("level").asInt()));
    assertThat(video.path("level").asInt())
        .as("level 1.3 holds 320x180 at 30 fps")
        .isLessThanOrEqualTo(13);
    assertThat(Double.parseDouble(declared.get("FRAME-RATE")))
        .isCloseTo(Evidence.shown(all, "v").size() / seconds, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mkv"})
  void aPlainFileIsServedAsHlsAndDash(String container) {
    String file =
        container.equals("mp4") ? Fixtures.base() : Fixtures.fromBase("base.mkv", "-c copy");
    Rig.Answer master = rig.get(file + "/master.m3u8");

    assertThat(Evidence.framesPlayed(master.links().get(0), "0")).isEqualTo(360);
    assertThat(Evidence.framesPlayed(rig.url(file + "/manifest.mpd"), "0")).isEqualTo(360);
  }

  @Test
  void aSeekIntoALongFileReadsOnlyWhatItNeeds() {
    String file = Fixtures.make("long.mp4", "-stream_loop 29 -i @/base.mp4 -c copy");
    List<String> links = rig.get(rig.get(file + "/master.m3u8?kbps=60").links().get(0)).links();
    origin.sentBytes().set(0);
    rig.get(links.get(links.size() - 5)).ok();

    assertThat(origin.sentBytes().get())
        .isPositive()
        .isLessThan(Fixtures.file(file).toFile().length() / 15);
  }

  @Test
  void anOriginsOwnManifestInsideAFilesPathWins() {
    String own = Fixtures.write("packaged.mp4/master.m3u8", "#EXTM3U\n#EXT-X-ENDLIST\n");

    assertThat(rig.get(own).ok().body()).isEqualTo(Fixtures.bytes(own));
  }

  @Test
  void aDamagedSegmentBreaksNeitherTheInitSegmentNorItsNeighbours() throws IOException {
    for (String playlist :
        List.of(
            Fixtures.hls("bad", "-t 12"), Fixtures.hls("bad4", "-t 12 -hls_segment_type fmp4"))) {
      boolean fragmented = playlist.contains("4");
      Path third = Fixtures.file(playlist.replace(".m3u8", fragmented ? "2.m4s" : "2.ts"));
      byte[] noise = new byte[50_000];
      new Random(1).nextBytes(noise);
      Files.write(third, noise);
      Rig.Answer answer = rig.get(playlist + "?kbps=300");
      Rig.Answer damaged = rig.get(answer.links().get(2));
      List<byte[]> after =
          new ArrayList<>(
              answer.find("MAP:URI=\"([^\"]+)").stream()
                  .map(link -> rig.get(answer.resolve(link)).ok().body())
                  .toList());
      after.add(rig.get(answer.links().get(3)).ok().body());

      assertThat(rig.get(answer.links().get(3)).adaptation()).contains("kbps=300");
      assertThat(damaged.status()).isEqualTo(fragmented ? 502 : 200);
      assertThat(damaged.header("Cache-Control")).isEqualTo("no-store");
      assertThat(Witness.decodingErrors(Evidence.joined(work, after))).isEmpty();
    }
  }

  @Test
  void aFragmentThatCannotBeTranscodedPlaysFromTheOriginAfterOurInitSegment() {
    Rig.Answer playlist = rig.get(Fixtures.fmp4() + "?kbps=200");
    Rig.Answer standIn =
        rig.get(playlist.links().get(1).replaceFirst("encode_\\d+x\\d+", "encode_4000x3000")).ok();
    Path joined =
        Evidence.joined(
            work,
            List.of(
                rig.get(playlist.resolve(playlist.find("MAP:URI=\"([^\"]+)").get(0))).body(),
                rig.get(playlist.links().get(0)).body(),
                standIn.body()));

    assertThat(standIn.adaptation()).startsWith("mode=passthrough");
    assertThat(Witness.decodingErrors(joined)).isEmpty();
    assertThat(Witness.videoSeconds(joined)).isCloseTo(4, within(0.05));
  }

  @Test
  void eventBoxesAreCarriedOver() throws IOException {
    String playlist = Fixtures.hls("events", "-t 4 -hls_segment_type fmp4");
    byte[] event =
        ByteBuffer.allocate(40)
            .putInt(40)
            .put("emsg\0\0\0\0urn:test\0a\0".getBytes(ISO_8859_1))
            .array();
    Files.write(Fixtures.file("/events/index1.m4s"), event, StandardOpenOption.APPEND);

    assertThat(rig.get(rig.get(playlist + "?kbps=300").links().get(1)).ok().body())
        .startsWith(event);
  }

  @Test
  void timedMetadataSurvives() {
    Path source = Shared.path("media/streams/hls-ts-byterange");
    try (Rig shared = new Rig(source, work.resolve("metadata"))) {
      Rig.Answer playlist = shared.get("/video.m3u8?kbps=100");
      Path adapted =
          Evidence.joined(work, List.of(shared.get(playlist.links().get(0)).ok().body()));

      assertThat(Evidence.shown(source.resolve("main.ts"), "d"))
          .startsWith(Evidence.shown(adapted, "d").toArray(Long[]::new));
      assertThat(Evidence.shown(adapted, "d")).isNotEmpty();
    }
  }

  @Test
  void captionsSurviveDroppedFrames() {
    Path source = Shared.path("media/awkward/ts-cea608-captions.ts");
    try (Rig shared = new Rig(source.getParent(), work.resolve("captions"))) {
      Rig.Answer answer =
          shared
              .get(
                  "/ts-cea608-captions.ts?kbps=150&sf_make=segment&sf=1_encode_160x90_3_10-1_1-1_0_0")
              .ok();

      assertThat(answer.adaptation()).contains("width=160");
      assertThat(captions(Evidence.joined(work, List.of(answer.body()))))
          .isNotEmpty()
          .isEqualTo(captions(source));
    }
  }

  private static List<String> captions(Path file) {
    return Witness.ffmpeg(
            "-f", "lavfi", "-i", "movie=" + file + "[out0+subcc]", "-map", "0:s", "-f", "srt", "-")
        .lines()
        .filter(line -> line.contains("<font"))
        .toList();
  }

  @Test
  void aLiveSegmentKeepsItsUrlAsTheWindowMoves() {
    Fixtures.ts();
    IntFunction<List<String>> window =
        first -> {
          String segments =
              IntStream.range(first, first + 3)
                  .mapToObj(at -> "#EXTINF:2,\nindex" + at + ".ts\n")
                  .collect(Collectors.joining());
          return rig.get(
                  Fixtures.write(
                          "ts/live.m3u8",
                          "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:"
                              + first
                              + "\n"
                              + segments)
                      + "?kbps=140")
              .links();
        };
    List<String> before = window.apply(0);

    assertThat(before.get(1)).contains("sf_prev");
    assertThat(window.apply(1)).startsWith(before.get(1), before.get(2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "#EXT-X-KEY:METHOD=SAMPLE-AES,URI=\"skd://a\",KEYFORMAT=\"com.apple.streamingkeydelivery\" | drm",
        "#EXT-X-PART-INF:PART-TARGET=0.5 | low-latency",
        "#EXT-X-KEY:METHOD=AES-128,URI=\"https://keys.invalid/k\" | foreign"
      })
  void aPlaylistThatCannotBeAdaptedPassesThroughWithTheReason(String tag, String reason) {
    Fixtures.ts();
    String media =
        Fixtures.write(
            "ts/index-" + reason + ".m3u8",
            "#EXTM3U\n" + tag + "\n#EXTINF:2,\nindex0.ts\n#EXT-X-ENDLIST\n");
    String master =
        Fixtures.write(
            "ts/of-" + reason + ".m3u8",
            "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=680000\n" + media + "\n");
    for (String target : List.of(media, master)) {
      Rig.Answer answer = rig.get(target + "?kbps=200").ok();

      assertThat(answer.body()).isEqualTo(Fixtures.bytes(target));
      assertThat(answer.adaptation()).startsWith("mode=passthrough, reason=" + reason);
    }
  }
}
