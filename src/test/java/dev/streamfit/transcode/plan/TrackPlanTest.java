package dev.streamfit.transcode.plan;

import static dev.streamfit.transcode.Probes.audio;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.transcode.Probes;
import dev.streamfit.transcode.settings.AudioChoice;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrackPlanTest {
  private static final double UNLIMITED = Double.POSITIVE_INFINITY;

  private static TrackPlan plan(
      Container container, String audio, double totalKbps, Track... tracks) {
    return TrackPlan.of(
        Probes.of(5000, tracks), container, AudioChoice.parse(audio), 1000 * totalKbps);
  }

  @ParameterizedTest
  @CsvSource({
    "769,128000,false",
    "767,92040,true",
    "400,48000,true",
    "200,32000,true",
    "100,20000,true",
    "50,16000,true"
  })
  void audioOverASixthOfTheTotalIsEncodedAtAnEighthOrUpToAFifthOfASmallTotal(
      int totalKbps, double bitsPerSecond, boolean encoded) {
    TrackPlan.Kept kept =
        plan(Container.MP4, "auto", totalKbps, audio(1, "aac", 128)).kept().get(0);
    assertThat(kept.aac() != null).isEqualTo(encoded);
    assertThat(kept.bitsPerSecond()).isCloseTo(bitsPerSecond, within(1.0));
  }

  @ParameterizedTest
  @CsvSource({
    "128,512,0",
    "128,511,64",
    "128,400,48",
    "128,200,32",
    "96,100,24",
    "18,50,0",
    "640,2000,128"
  })
  void anOriginsAudioIsEncodedOverAQuarterIfThatSavesEnough(
      int copiedKbps, int totalKbps, int encodedKbps) {
    assertThat(AudioPolicy.ORIGIN_STREAM.renditionKbps(copiedKbps, totalKbps))
        .isEqualTo(encodedKbps);
  }

  @Property(seed = "1", tries = 200)
  void audioNeverGrowsAndLeavesTheVideoItsShare(
      @ForAll @IntRange(min = 160, max = 3000) int totalKbps,
      @ForAll @IntRange(min = 16, max = 640) int firstKbps,
      @ForAll @IntRange(min = 16, max = 640) int secondKbps) {
    List<TrackPlan.Kept> kept =
        plan(
                Container.MKV,
                "auto",
                totalKbps,
                audio(1, "ac3", firstKbps),
                audio(2, "aac", secondKbps))
            .kept();
    assertThat(kept)
        .hasSize(2)
        .allMatch(each -> each.bitsPerSecond() <= each.track().bitsPerSecond());
    assertThat(kept.get(0).bitsPerSecond() + kept.get(1).bitsPerSecond())
        .isLessThanOrEqualTo(1.2 * 200 * totalKbps);
  }

  @Test
  void audioThatTheContainerCannotHoldIsEncodedOrWithCopyRefused() {
    Track vorbis = audio(1, "vorbis", 96);
    assertThat(plan(Container.MKV, "auto", UNLIMITED, vorbis).kept().get(0).aac()).isNull();
    assertThat(plan(Container.MP4, "auto", UNLIMITED, vorbis).kept().get(0).aac()).isNotNull();
    assertThatThrownBy(() -> plan(Container.MP4, "copy", UNLIMITED, vorbis))
        .hasMessageContaining("cannot hold track 1");
  }

  @Test
  void userChoiceOverridesThePolicy() {
    Track aac = audio(1, "aac", 128);
    assertThat(plan(Container.MP4, "copy", 150, aac).kept().get(0).aac()).isNull();
    assertThat(plan(Container.MP4, "96k", 150, aac).kept().get(0).bitsPerSecond())
        .isEqualTo(96_000);
    TrackPlan silent = plan(Container.MP4, "none", 150, aac);
    assertThat(silent.kept()).isEmpty();
    assertThat(silent.leftOut()).isEmpty();
  }

  @Test
  void trackThatIsLeftOutGetsAReasonAndCostsNothing() {
    Track pictures = new Track(1, Track.Type.SUBTITLE, "hdmv_pgs_subtitle", 0, 0, 0);
    Track text = new Track(2, Track.Type.SUBTITLE, "subrip", 0, 0, 0);
    TrackPlan mp4 = plan(Container.MP4, "auto", UNLIMITED, pictures, text);
    assertThat(mp4.kept()).extracting(TrackPlan.Kept::track).containsExactly(text);
    assertThat(mp4.leftOut())
        .containsExactly("track 1 was left out: the container cannot hold it; try .mkv");
    assertThat(
            plan(Container.MKV, "auto", UNLIMITED, pictures, text).metadataBytes()
                - mp4.metadataBytes())
        .isEqualTo(10);
  }
}
