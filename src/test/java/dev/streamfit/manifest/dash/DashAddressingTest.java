package dev.streamfit.manifest.dash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.ManifestSegment;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which URLs and times an MPD's segments have. */
class DashAddressingTest {
  private static final String FOLDER = "http://origin.invalid/";
  private static final String QUERY_INFO =
      "<EssentialProperty schemeIdUri='urn:mpeg:dash:urlparam:2014'><up:UrlQueryInfo xmlns:up='urn:mpeg:dash:schema:urlparam:2014' %s/></EssentialProperty>";
  private static final String WHOLE_QUERY =
      QUERY_INFO.formatted("queryTemplate='$querypart$' useMPDUrlQuery='true'");

  private static Mpd mpd(String set) {
    return new Mpd(
        "test",
        FOLDER + "a.mpd?token=t$1&x=2",
        "<MPD mediaPresentationDuration='PT9S'><Period><AdaptationSet mimeType='video/mp4'>"
            + set
            + "</AdaptationSet></Period></MPD>");
  }

  private static List<String> urls(Mpd mpd, int representation) {
    List<ManifestSegment> segments =
        mpd.videoSets().get(0).representations().get(representation).segments(null, Instant.EPOCH);
    return Stream.concat(
            Stream.of(segments.get(0).init()), segments.stream().map(ManifestSegment::media))
        .map(each -> each.url().replace(FOLDER, ""))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "<S t='0' d='2' r='-1'/><S t='6' d='3'/> | i 1-0 2-2 3-4 4-6",
        "<S t='0' d='2' r='-1'/><S t='5' d='2' r='-1'/> | i 1-0 2-2 3-4 4-5 5-7",
        "<S t='0' d='4' r='-1'/> | i 1-0 2-4 3-8",
        "<S t='0' d='2'/><S t='4' n='3' d='5'/> | i 1-0 3-4"
      })
  void segments_ofATimeline_endEachOpenRepeatWhereTheNextRunStarts(String runs, String expected) {
    Mpd mpd =
        mpd(
            "<SegmentTemplate initialization='i' media='$Number$-$Time$'><SegmentTimeline>"
                + runs
                + "</SegmentTimeline></SegmentTemplate><Representation id='v'/>");

    assertThat(urls(mpd, 0)).containsExactly(expected.split(" "));
  }

  @Test
  void segments_ofAList_comeFromTheNearestLevelWithTheirOwnDurations() {
    Mpd mpd =
        mpd(
            """
            <SegmentList><Initialization sourceURL='i'/><SegmentURL media='other'/></SegmentList>
            <Representation id='v'><SegmentList><SegmentTimeline><S d='5'/><S d='4'/></SegmentTimeline>
            <SegmentURL media='a'/><SegmentURL media='b'/></SegmentList></Representation>""");

    assertThat(urls(mpd, 0)).containsExactly("i", "a", "b");
    assertThat(mpd.videoSets().get(0).representations().get(0).segments(null, Instant.EPOCH))
        .extracting(ManifestSegment::durationUs)
        .containsExactly(5_000_000L, 4_000_000L);
  }

  @Test
  void inlineUrlQueries_onSeveralLevels_givesEachRepresentationItsOwn() {
    Mpd mpd =
        mpd(
            WHOLE_QUERY
                + "<SegmentTemplate initialization='i' media='$Number$?s' duration='9'/><Representation id='a'/><Representation id='b'>"
                + QUERY_INFO.formatted("queryTemplate='y=$query:z$' queryString='z=3'")
                + "</Representation>");
    mpd.inlineUrlQueries(Map.of());

    assertThat(urls(mpd, 0)).containsExactly("i?token=t$1&x=2", "1?s&token=t$1&x=2");
    assertThat(urls(mpd, 1)).containsExactly("i?token=t$1&x=2&y=3", "1?s&token=t$1&x=2&y=3");
    assertThat(mpd.toString()).doesNotContain("UrlQueryInfo");
  }

  @Test
  void inlineUrlQueries_forASingleFile_putsThemOnItsBaseUrl() {
    Mpd mpd =
        mpd(
            WHOLE_QUERY
                + "<BaseURL>v/all.mp4</BaseURL><Representation id='a'><SegmentBase indexRange='9-20'/></Representation>");
    mpd.inlineUrlQueries(Map.of());

    assertThat(mpd.videoSets().get(0).representations().get(0).index().orElseThrow().url())
        .isEqualTo(FOLDER + "v/all.mp4?token=t$1&x=2");
  }

  @Test
  void inlineUrlQueries_thatOtherRequestsNeedToo_leavesThemTheOriginsQueryAlone() {
    Mpd mpd =
        mpd(
            QUERY_INFO
                    .replace("UrlQ", "ExtUrlQ")
                    .formatted(
                        "queryTemplate='$querypart$' useMPDUrlQuery='true' includeInRequests='segment steering'")
                + "<SegmentTemplate initialization='i' media='m' duration='9'/><Representation id='a'/>");
    mpd.inlineUrlQueries(Map.of());

    assertThat(urls(mpd, 0)).allMatch(url -> url.endsWith("?token=t$1&x=2"));
    assertThat(mpd.toString())
        .contains("includeInRequests=\"steering\"", "queryString=\"token=t$1&amp;x=2\"")
        .doesNotContain("useMPDUrlQuery");
  }
}
