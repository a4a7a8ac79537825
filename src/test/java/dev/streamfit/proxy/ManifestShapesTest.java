package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parts of HLS and DASH that packagers other than ffmpeg use, and codecs other than H.264. */
@NeedsPrograms
class ManifestShapesTest extends BehindAProxy {
  private static final String PQ =
      "<EssentialProperty schemeIdUri=\"urn:mpeg:mpegB:cicp:TransferCharacteristics\" value=\"16\"/><SupplementalProperty schemeIdUri=\"urn:mpeg:mpegB:cicp:ColourPrimaries\" value=\"9\"/>";

  private static String text(String target) {
    return new String(Fixtures.bytes(target), UTF_8);
  }

  private void requireToken() {
    origin.hook(
        exchange ->
            !String.valueOf(exchange.getRequestURI().getQuery()).contains("token=a b")
                && FakeOrigin.reply(exchange, 403));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "&kbps=auto"})
  void variablesFromTheMasterAndTheQuery_areFilledIn(String rate) {
    Fixtures.ts();
    requireToken();
    String define = "#EXTM3U\n#EXT-X-DEFINE:QUERYPARAM=\"token\"\n#EXT-X-DEFINE:%s\n";
    Fixtures.write(
        "imports.m3u8",
        Answers.media("{$folder}/index0.ts?token={$token}")
            .replace("#EXTM3U\n", define.formatted("IMPORT=\"folder\"")));
    String master =
        Fixtures.write(
            "defines.m3u8",
            Answers.master("imports.m3u8?token={$token}")
                .replace(
                    "#EXTM3U\n", define.formatted("NAME=\"folder\",VALUE=\"" + origin + "/ts\"")));
    Rig.Answer answer = rig.get(master + "?token=a%20b" + rate);

    assertThat(answer.text()).contains("VALUE=\"/ts\"");
    assertThat(answer.find("\n(imports\\S*kbps\\S*)"))
        .hasSizeGreaterThan(1)
        .allSatisfy(
            link ->
                assertThat(rig.get(rig.get("/" + link).links().get(0)).ok().adaptation())
                    .isNotEmpty());
    assertThat(rig.get("/imports.m3u8?token=a%20b&kbps=200").ok().adaptation())
        .contains("reason=unsupported", "variable folder");
  }

  @Test
  void aVariableFromTheOriginsOwnQuery_worksWithoutBeingShown() {
    Fixtures.ts();
    restart(origin + "/?key=MARK-1234");
    origin.hook(
        exchange ->
            Answers.path(exchange).equals("/ts/MARK-1234/0.ts")
                && Answers.bytes(exchange, 200, Fixtures.bytes("/ts/index0.ts")));
    String media =
        Fixtures.write(
            "keyed.m3u8",
            Answers.media("ts/{$key}/0.ts")
                .replace("#EXTM3U\n", "#EXTM3U\n#EXT-X-DEFINE:QUERYPARAM=\"key\"\n"));
    Rig.Answer adapted = rig.get(media + "?kbps=200");

    assertThat(rig.get(media).text() + adapted.text()).doesNotContain("MARK", "QUERYPARAM");
    assertThat(rig.get(adapted.links().get(0)).ok().adaptation()).contains("kbps=200");
  }

  @Test
  void gapsAndLostSegments_areLeftOutOfTheSamples() {
    Fixtures.ts();
    String media =
        Fixtures.write(
            "ts/gaps.m3u8",
            Answers.media(
                "#EXT-X-GAP\ngap0.ts",
                "index0.ts",
                "lost1.ts",
                "#EXT-X-GAP\ngap1.ts",
                "index2.ts",
                "lost2.ts"));
    List<String> links = rig.get(media + "?kbps=140").links();

    assertThat(List.of(links.get(0), links.get(3))).allMatch(link -> link.matches(".*gap\\d.ts"));
    assertThat(rig.get(links.get(4)).ok().adaptation()).contains("kbps=140");
    assertThat(rig.get(Fixtures.write("ts/of-gaps.m3u8", Answers.master("gaps.m3u8"))).adaptation())
        .startsWith("mode=ladder");
    assertThat(origin.seen()).noneMatch(seen -> seen.target().matches(".*gap\\d.*"));
  }

  @Test
  void anOpenRepeatBeforeAnotherRun_asksOnlyForSegmentsThatExist() {
    String open =
        text(Fixtures.dash("timeline", "-use_timeline 1"))
            .replaceFirst(
                "(?s)<S t=\"0\" d=\"(\\d+)\".*?</SegmentTimeline>",
                "<S t=\"0\" d=\"$1\" r=\"-1\"/><S t=\"61440\" d=\"$1\" r=\"1\"/></SegmentTimeline>");

    assertThat(open).contains("d=\"30720\" r=\"-1\"");
    assertThat(rig.get(Fixtures.write("timeline/open.mpd", open)).find("value=\"mdvqm ([^\"]*)"))
        .isNotEmpty()
        .allMatch(values -> values.split(" ").length <= 4);
    assertThat(origin.seen()).allMatch(seen -> Files.exists(Fixtures.file(seen.target())));
  }

  /** Each adaptation set with video, as text. */
  private static List<String> videoSets(Rig.Answer mpd) {
    return mpd.ok().find("(?s)(<AdaptationSet.*?</AdaptationSet>)").stream()
        .filter(set -> set.contains("video/"))
        .toList();
  }

  /** Fetches the init segment and all segments of an MPD's first added representation. */
  private Path added(Rig.Answer answer) {
    Representation ours =
        new Mpd("test", answer.response().uri().toString(), answer.text())
            .videoSets().stream()
                .flatMap(set -> set.representations().stream())
                .filter(each -> each.attribute("id").contains("-fit"))
                .findFirst()
                .orElseThrow();
    List<ManifestSegment> segments = ours.segments(null, Instant.now());
    Path file =
        Evidence.joined(
            work,
            Stream.concat(
                    Stream.of(segments.get(0).init()),
                    segments.stream().map(ManifestSegment::media))
                .map(each -> rig.get(each.url()).ok().body())
                .toList());
    assertThat(Witness.decodingErrors(file)).isEmpty();
    assertThat(Witness.stream(file, "v").path("codec_name").asText()).isEqualTo("h264");
    Evidence.assertDecodingTimesRise(file);
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"hevc", "av1", "vp9", "webm", "webm-cues", "webm-list"})
  void anMpdInAnotherCodec_gainsH264InASetOfItsOwn(String kind) {
    String mpd = DashFixtures.inCodec(kind);
    Rig.Answer answer = rig.get(mpd);

    assertThat(videoSets(answer)).as(answer.adaptation()).hasSize(2);
    assertThat(videoSets(answer).get(0)).doesNotContain("avc1", "-fit");
    assertThat(videoSets(answer).get(1))
        .contains("avc1", "video/mp4", "selectionPriority=\"0\"")
        .doesNotContain("video/webm", "hvc1", "hev1", "av01", "vp09", "\"vp9");
    assertThat(Witness.videoSeconds(added(answer))).isCloseTo(4, within(0.1));
    assertThat(videoSets(rig.get(mpd + "?kbps=60")))
        .singleElement()
        .asString()
        .contains("avc1")
        .doesNotContain("alternate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-use_template 0", "-single_file 1"})
  void aSegmentList_gainsRepresentations(String arguments) {
    Rig.Answer answer = rig.get(Fixtures.dash("list" + arguments.length(), arguments));

    assertThat(videoSets(answer)).singleElement().asString().contains("<SegmentList", "-fit");
    assertThat(Witness.videoSeconds(added(answer)))
        .isCloseTo(
            Witness.videoSeconds(Fixtures.file(Fixtures.fromBase("eight.mp4", "-t 8 -c copy"))),
            within(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "?kbps=100"})
  void aToneMappedRendition_isNotLabelledHdr(String query) {
    String labelled =
        text(DashFixtures.hdr()).replaceFirst("<Representation", PQ + "<Representation");
    Rig.Answer answer = rig.get(Fixtures.write("hdr/labelled.mpd", labelled) + query);

    assertThat(videoSets(answer))
        .hasSize(query.isEmpty() ? 2 : 1)
        .allMatch(set -> set.contains("-fit") != set.contains("cicp"));
    assertThat(Witness.stream(added(answer), "v").path("color_transfer").asText())
        .isEqualTo("bt709");
  }

  @Test
  void aMasterThatAddedVariantsWouldSpoil_gainsThemOnlyForANamedRate() {
    Fixtures.ts();
    String master =
        Fixtures.write(
            "ts/hdr.m3u8",
            Answers.master("index.m3u8")
                .replace("680000", "680000,CODECS=\"hvc1.2.4.L63.90,mp4a.40.2\",VIDEO-RANGE=PQ"));

    assertThat(rig.get(master).adaptation()).contains("reason=unsupported", "ask with kbps");
    assertThat(rig.get(master + "?kbps=auto").ok().text()).doesNotContain("avc1");
    assertThat(rig.get(master + "?kbps=300").ok().text()).contains("avc1", "VIDEO-RANGE=SDR");
  }

  @Test
  void aBaseUrlOutsideTheOrigin_getsNoLinksOfOurs() {
    String outside =
        text(Fixtures.dash("timeline", "-use_timeline 1"))
            .replace("<Period", "<BaseURL>" + origin + "/</BaseURL><Period")
            .replaceAll("(initialization|media)=\"", "$0timeline/");
    Fixtures.write("timeline/outside.mpd", outside);
    restart(origin + "/timeline");

    assertThat(rig.get("/outside.mpd").adaptation()).contains("reason=foreign", "BaseURL");
  }
}
