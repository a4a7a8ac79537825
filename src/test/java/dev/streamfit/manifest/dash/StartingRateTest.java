package dev.streamfit.manifest.dash;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StartingRateTest {
  private static final String TARGET =
      "<OperatingBandwidth mediaType=\"video\" target=\"1500000\"/>";

  private static String started(String children, long bitsPerSecond) {
    Mpd mpd = new Mpd("test", "http://origin/a.mpd", "<MPD>" + children + "<Period/></MPD>");
    mpd.startNoLowerThan(bitsPerSecond);
    return mpd.toString().replaceAll(">\\s+<", "><");
  }

  @Test
  void declare_withNoDescription_addsOneInSchemaOrder() {
    assertThat(started("<BaseURL>a/</BaseURL>", 1_500_000))
        .contains(
            "</BaseURL><ServiceDescription id=\"0\">" + TARGET + "</ServiceDescription><Period/>");
  }

  @Test
  void declare_withTheOriginsDescription_keepsItsContent() {
    assertThat(
            started(
                "<ServiceDescription id='7'><Latency target='3000'/></ServiceDescription>",
                1_500_000))
        .containsOnlyOnce("<ServiceDescription")
        .contains("<Latency target=\"3000\"/>" + TARGET);
  }

  @Test
  void declare_withOwnBandwidthsOrALowStart_changesNothing() {
    assertThat(
            started(
                "<ServiceDescription><OperatingBandwidth max='9000000'/></ServiceDescription>",
                1_500_000))
        .doesNotContain("target");
    assertThat(started("", 1_000_000)).doesNotContain("ServiceDescription");
  }
}
