package dev.streamfit.manifest.hls;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StartVariantTest {
  @ParameterizedTest
  @CsvSource({"400, b a c sound", "100, c a b sound", "5000, a b c sound"})
  void theBestVideoWithinTheRateOrElseTheCheapest_comesFirst(int kbps, String order) {
    HlsPlaylist master =
        new HlsPlaylist(
            "test",
            "http://origin.invalid/",
            """
        #EXTM3U
        #EXT-X-STREAM-INF:BANDWIDTH=900000
        a
        #EXT-X-STREAM-INF:BANDWIDTH=400000
        b
        #EXT-X-STREAM-INF:BANDWIDTH=200000
        c
        #EXT-X-STREAM-INF:BANDWIDTH=64000,CODECS="mp4a.40.2"
        sound
        """);
    StartVariant.listFirst(master, 1000L * kbps);

    assertThat(master.toString().lines().filter(line -> !line.startsWith("#")))
        .containsExactly(order.split(" "));
    assertThat(master.toString()).contains("=900000\na\n", "=400000\nb\n", "=200000\nc\n");
  }
}
