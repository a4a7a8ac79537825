package dev.streamfit.manifest.hls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.Bandwidth;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An added variant never outranks the origin's, by any attribute that players sort by. */
class AddedVariantTest {
  private static final VideoAttributes OURS =
      new VideoAttributes("avc1.64001e", new Size(640, 360), Ratio.ONE, new Ratio(24_000, 1001));

  private static MasterPlaylist master(String... variants) {
    String text =
        Stream.of(variants)
            .map(each -> "#EXT-X-STREAM-INF:" + each + "\nv.m3u8\n")
            .collect(Collectors.joining("", "#EXTM3U\n", ""));
    return new MasterPlaylist(new HlsPlaylist("test", "http://origin.invalid/m.m3u8", text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "BANDWIDTH=900 | BANDWIDTH=500",
        "BANDWIDTH=900,RESOLUTION=640x360,CODECS=\"avc1.4d401f\" | BANDWIDTH=500,RESOLUTION=640x360,CODECS=\"avc1.64001e\"",
        "BANDWIDTH=900,FRAME-RATE=23.97,AVERAGE-BANDWIDTH=300 | BANDWIDTH=500,FRAME-RATE=23.97,AVERAGE-BANDWIDTH=299",
        "BANDWIDTH=900,FRAME-RATE=48,RESOLUTION=320x180 | BANDWIDTH=500,FRAME-RATE=23.976,RESOLUTION=320x180",
        "BANDWIDTH=900,RESOLUTION=720x1280 | BANDWIDTH=500,RESOLUTION=360x640",
        "BANDWIDTH=900,SCORE=3,VIDEO-RANGE=PQ | BANDWIDTH=500,SCORE=1.5,VIDEO-RANGE=SDR"
      })
  void add_besideAVariant_statesOnlyWhatThatStatesAndNoMore(String source, String expected) {
    MasterPlaylist master = master(source);
    master.add(new AttributeList(source), "ours.m3u8", new Bandwidth(500, 400), OURS, List.of());

    assertThat(master.variants().get(1).attributes().text()).isEqualTo(expected);
  }

  @Test
  void add_toAnEmptyMaster_statesEverything() {
    MasterPlaylist master = master();
    master.add(new AttributeList(""), "ours.m3u8", new Bandwidth(500, 400), OURS, List.of());

    assertThat(master.variants().get(0).attributes().text())
        .isEqualTo(
            "BANDWIDTH=500,AVERAGE-BANDWIDTH=400,CODECS=\"avc1.64001e\",RESOLUTION=640x360,FRAME-RATE=23.976");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "BANDWIDTH=9000000,CODECS=\"avc1.64\",FRAME-RATE=60 | false",
        "BANDWIDTH=2000000,CODECS=\"av01.0\",FRAME-RATE=30 | false",
        "BANDWIDTH=9000000,CODECS=\"av01.0\" | true",
        "BANDWIDTH=2000000,CODECS=\"av01.0\",FRAME-RATE=60 | true",
        "BANDWIDTH=2000000,CODECS=\"hvc1.2\",RESOLUTION=3840x2160 | true",
        "BANDWIDTH=2000000,CODECS=\"hvc1.2\",VIDEO-RANGE=PQ | true"
      })
  void wouldChangeStartFamily_aLoneVariant_isSoWhereHlsJsWouldStartInOursInstead(
      String variant, boolean lost) {
    List<MasterPlaylist.Variant> variants = master(variant).variants();

    assertThat(new CodecFamilies(variants).wouldChangeStartFamily(variants.get(0))).isEqualTo(lost);
  }
}
