package dev.streamfit.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.VodPresentation.AudioRendition;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.dash.VodMpd;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.MediaPlaylist;
import dev.streamfit.manifest.hls.VodMaster;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class VodPresentationTest {
  private static final String URL = "http://origin.invalid/film/";
  private static final VodPresentation FILE =
      new VodPresentation(List.of(0L, 2_000_000L, 4_000_000L, 6_500_000L));

  @Test
  void mediaPlaylist_unevenSegments_readsBackWithTheirDurations() {
    String text = MediaPlaylist.write(FILE, segment -> segment + ".ts");
    MediaPlaylist read = new MediaPlaylist(new HlsPlaylist("test", URL, text));

    assertThat(text).contains("#EXT-X-TARGETDURATION:3\n");
    assertThat(read.isLive()).isFalse();
    assertThat(read.segments())
        .extracting(ManifestSegment::durationUs)
        .containsExactly(2_000_000L, 2_000_000L, 2_500_000L);
  }

  @Test
  void mpd_videoAndAudio_readsBackWithItsSegmentsAndRates() {
    VideoAttributes attributes =
        new VideoAttributes("avc1.64000c", new Size(320, 180), Ratio.ONE, new Ratio(25, 1));
    SegmentQuality quality = new SegmentQuality("ssim", List.of(0.9, 0.8));
    AudioRendition audio =
        new AudioRendition(
            "a$Number$", "a", Bandwidth.steady(64_000), "mp4a.40.2", 48_000, 2, 0, "en", "English");
    VideoRendition video =
        new VideoRendition(
            "$Number$.m4s?a=1&b=2",
            "init",
            FILE,
            Bandwidth.steady(300_000),
            attributes,
            quality,
            List.of(audio));
    VideoAdaptationSet set =
        new Mpd("test", URL, VodMpd.write(FILE, List.of(video), List.of())).videoSets().get(0);
    Representation read = set.representations().get(0);
    List<ManifestSegment> segments = read.segments(null, Instant.EPOCH);

    assertThat(set.audioBitsPerSecond()).isEqualTo(64_000);
    assertThat(read.quality()).contains(quality);
    assertThat(read.size()).contains(attributes.size());
    assertThat(segments.get(2).media().url()).isEqualTo(URL + "2.m4s?a=1&b=2");
    assertThat(segments)
        .extracting(ManifestSegment::durationUs)
        .containsExactly(2_000_000L, 2_000_000L, 2_500_000L);
  }

  @Test
  void master_tracksWithOneName_getTwo_andAVariantStatesTheDearest() {
    List<AudioRendition> audio =
        List.of(
            new AudioRendition(
                "a", "", new Bandwidth(50_000, 48_000), "mp4a.40.2", 48_000, 2, 0, "en", "English"),
            new AudioRendition(
                "b",
                "",
                new Bandwidth(66_000, 40_000),
                "mp4a.40.5",
                24_000,
                2,
                1,
                "en",
                "English"));
    VideoAttributes attributes =
        new VideoAttributes("avc1.64000c", new Size(320, 180), Ratio.ONE, new Ratio(25, 1));
    VideoRendition video =
        new VideoRendition("v", "", FILE, new Bandwidth(300_000, 200_000), attributes, null, audio);

    assertThat(VodMaster.write(List.of(video, video), List.of(), Map.of()).toString())
        .containsOnlyOnce("NAME=\"English\"")
        .containsOnlyOnce("NAME=\"English 2\"")
        .contains(
            "BANDWIDTH=366000,AVERAGE-BANDWIDTH=248000,CODECS=\"avc1.64000c,mp4a.40.2,mp4a.40.5\"",
            "AUDIO=\"sound-0\"");
  }
}
