package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.VodPresentation.AudioRendition;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import dev.streamfit.picture.Times;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Writes the MPD of a plain file. */
public final class VodMpd {
  private static final int TIMESCALE = 90_000;
  private static final String MPD =
      "<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' type='static' profiles='urn:mpeg:dash:profile:isoff-live:2011'"
          + " mediaPresentationDuration='PT%sS' minBufferTime='PT%sS'><Period id='0' start='PT0S'>"
          + "<AdaptationSet id='0' contentType='video' mimeType='video/mp4' segmentAlignment='true'/>%s</Period></MPD>";
  private static final String AUDIO_SET =
      "<AdaptationSet id='1' contentType='audio' mimeType='audio/mp4'>"
          + "<Representation id='a' bandwidth='%s' codecs='%s' audioSamplingRate='%s'>"
          + "<AudioChannelConfiguration schemeIdUri='urn:mpeg:dash:23003:3:audio_channel_configuration:2011' value='%s'/>"
          + "</Representation></AdaptationSet>";

  private VodMpd() {}

  /** An MPD whose templates number the segments from 0. */
  public static String write(
      VodPresentation file, List<VideoRendition> videos, @Nullable AudioRendition audio) {
    String duration = VodPresentation.seconds(file.boundariesUs().get(file.segmentCount()));
    String buffer = VodPresentation.seconds(file.longestUs());
    String audioSet = audio == null ? "" : audioSet(audio);
    Document document = Xml.parse("manifest.mpd", MPD.formatted(duration, buffer, audioSet));
    List<Element> sets = Xml.children(Xml.children(document.getDocumentElement()).get(0));
    for (VideoRendition video : videos) {
      long rate = video.bandwidth().peakBitsPerSecond();
      Element element =
          Xml.append(sets.get(0), "Representation", "id", "v" + rate / 1000, "bandwidth", rate);
      VideoAdaptationSet.attributesOf(video.attributes()).forEach(element::setAttribute);
      if (video.quality() != null) {
        Representation.appendQuality(element, video.quality());
      }
      appendTemplate(element, file, video.initUrl(), video.url());
    }
    if (audio != null) {
      appendTemplate(Xml.children(sets.get(1)).get(0), file, audio.initUrl(), audio.url());
    }
    return Xml.write(document).replace("><", ">\n<");
  }

  private static String audioSet(AudioRendition audio) {
    return AUDIO_SET.formatted(
        audio.bitsPerSecond(), audio.codec(), audio.sampleRateHz(), audio.channels());
  }

  private static void appendTemplate(
      Element parent, VodPresentation file, String initUrl, String mediaUrl) {
    Element template =
        Xml.append(parent, "SegmentTemplate", "initialization", initUrl, "media", mediaUrl);
    List<Long> ticks =
        file.boundariesUs().stream().map(us -> Math.round(Times.seconds(us) * TIMESCALE)).toList();
    IntToLongFunction duration = at -> ticks.get(at + 1) - ticks.get(at);
    long[] durations = IntStream.range(0, file.segmentCount()).mapToLong(duration).toArray();
    SegmentTimes.writeTimeline(template, TIMESCALE, 0, ticks.get(0), durations);
  }
}
