package dev.streamfit.manifest;

import dev.streamfit.manifest.dash.SegmentTimelineWriter;
import dev.streamfit.manifest.dash.VideoAdaptationSet;
import dev.streamfit.manifest.dash.Xml;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.picture.Times;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/**
 * Manifests for a plain file that is cut into segments.
 *
 * @param boundariesUs where each segment starts, and where the last one ends
 */
public record VodPresentation(List<Long> boundariesUs) {
  /** Ticks per second in the timeline. */
  public static final int TIMESCALE = 90_000;

  /** One rendition of the video. The URL is a playlist's in HLS, a template in DASH. */
  public record VideoRendition(
      String url,
      String initUrl,
      Bandwidth bandwidth,
      VideoAttributes traits,
      @Nullable SegmentQuality quality) {}

  /** The sound, for DASH, which keeps it apart. */
  public record AudioRendition(
      String url,
      String initUrl,
      long bitsPerSecond,
      String codec,
      int sampleRateHz,
      int channels) {}

  public int segmentCount() {
    return boundariesUs.size() - 1;
  }

  public long durationUs(int segment) {
    return boundariesUs.get(segment + 1) - boundariesUs.get(segment);
  }

  private long longestUs() {
    return IntStream.range(0, segmentCount()).mapToLong(this::durationUs).max().orElse(0);
  }

  /** A master playlist without variants. */
  public static HlsPlaylist emptyMaster() {
    return new HlsPlaylist("master.m3u8", "", "#EXTM3U\n#EXT-X-VERSION:3\n");
  }

  public String mediaPlaylist(IntFunction<String> segmentUrl) {
    StringBuilder text =
        new StringBuilder(
            "#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-PLAYLIST-TYPE:VOD\n#EXT-X-MEDIA-SEQUENCE:0\n");
    text.append("#EXT-X-TARGETDURATION:")
        .append((long) Math.ceil(Times.seconds(longestUs())))
        .append('\n');
    for (int segment = 0; segment < segmentCount(); segment++) {
      text.append("#EXTINF:")
          .append(seconds(durationUs(segment)))
          .append(",\n")
          .append(segmentUrl.apply(segment))
          .append('\n');
    }
    return text.append("#EXT-X-ENDLIST\n").toString();
  }

  /** An MPD whose templates number the segments from 0. */
  public String mpd(List<VideoRendition> videos, @Nullable AudioRendition audio) {
    Document document =
        Xml.parse(
            "manifest.mpd",
            "<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' type='static' profiles='urn:mpeg:dash:profile:isoff-live:2011'/>");
    Element root = document.getDocumentElement();
    root.setAttribute(
        "mediaPresentationDuration", "PT" + seconds(boundariesUs.get(segmentCount())) + "S");
    root.setAttribute("minBufferTime", "PT" + seconds(longestUs()) + "S");
    Element period = Xml.append(root, "Period", "id", "0", "start", "PT0S");
    Element pictures =
        Xml.append(
            period,
            "AdaptationSet",
            "id",
            "0",
            "contentType",
            "video",
            "mimeType",
            "video/mp4",
            "segmentAlignment",
            "true");
    for (VideoRendition video : videos) {
      long bitsPerSecond = video.bandwidth().peakBitsPerSecond();
      Element representation =
          Xml.append(
              pictures,
              "Representation",
              "id",
              "v" + bitsPerSecond / 1000,
              "bandwidth",
              bitsPerSecond);
      VideoAdaptationSet.attributesOf(video.traits()).forEach(representation::setAttribute);
      if (video.quality() != null) {
        video.quality().appendTo(representation);
      }
      appendTemplate(representation, video.initUrl(), video.url());
    }
    if (audio != null) {
      Element sound =
          Xml.append(
              period, "AdaptationSet", "id", "1", "contentType", "audio", "mimeType", "audio/mp4");
      Element representation =
          Xml.append(
              sound,
              "Representation",
              "id",
              "a",
              "bandwidth",
              audio.bitsPerSecond(),
              "codecs",
              audio.codec(),
              "audioSamplingRate",
              audio.sampleRateHz());
      Xml.append(
          representation,
          "AudioChannelConfiguration",
          "schemeIdUri",
          "urn:mpeg:dash:23003:3:audio_channel_configuration:2011",
          "value",
          audio.channels());
      appendTemplate(representation, audio.initUrl(), audio.url());
    }
    return Xml.write(document).replace("><", ">\n<");
  }

  private void appendTemplate(Element representation, String initUrl, String mediaTemplate) {
    Element template =
        Xml.append(
            representation,
            "SegmentTemplate",
            "timescale",
            TIMESCALE,
            "startNumber",
            0,
            "initialization",
            initUrl,
            "media",
            mediaTemplate);
    List<Long> durations =
        IntStream.range(0, segmentCount())
            .mapToObj(at -> ticks(boundariesUs.get(at + 1)) - ticks(boundariesUs.get(at)))
            .toList();
    SegmentTimelineWriter.append(template, ticks(boundariesUs.get(0)), durations);
  }

  private static long ticks(long us) {
    return Math.round(Times.seconds(us) * TIMESCALE);
  }

  private static String seconds(long us) {
    return BigDecimal.valueOf(us, 6).toPlainString();
  }
}
