package dev.streamfit.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecentTrafficTest {
  @ParameterizedTest
  @CsvSource({
    "/a.mkv/7.m4s, /a.mkv/master.m3u8",
    "/a.mkv, /a.mkv",
    "/live/hd/7.ts, /live/index.m3u8",
    "/live/hd/media.m3u8, /live/index.m3u8",
    "/live/2/master.m3u8, /live/2/master.m3u8",
    "/other/7.ts, /other/7.ts"
  })
  void streamOf_aPath_isWhatTheDashboardCanPlay(String path, String stream) {
    assertThat(RecentTraffic.streamOf(path, List.of("/live/index.m3u8", "/other/b.mp4")))
        .isEqualTo(stream);
  }
}
