package dev.streamfit.proxy.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.http.Request;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteTest {
  @ParameterizedTest
  @CsvSource({
    "/a.ts?sf_make=segment&kbps=300, GENERATED",
    "/a.mp4/master.m3u8?sf_make=playlist, GENERATED",
    "/a.mp4/master.m3u8, FILE_MANIFEST",
    "/A.MKV/Manifest.mpd?kbps=300, FILE_MANIFEST",
    "/a.mp4/other.m3u8, MANIFEST",
    "/master.m3u8?kbps=300, MANIFEST",
    "/live/master.m3u8?kbps=300, MANIFEST_OR_FILE",
    "/A.M2TS/manifest.mpd, MANIFEST_OR_FILE",
    "/a.mp4?kbps=auto, AT_RATE",
    "/a.mp4?sf_sig=x, PASS_THROUGH",
    "/a.m3u8/key?name=b.mpd, PASS_THROUGH"
  })
  void of_aUrl_givesItsRoute(String target, Route expected) {
    assertThat(Route.of(Request.parse(target))).isEqualTo(expected);
  }
}
