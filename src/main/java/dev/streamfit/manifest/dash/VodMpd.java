package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.TextRendition;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.manifest.VodPresentation.AudioRendition;
import dev.streamfit.manifest.VodPresentation.VideoRendition;
import dev.streamfit.picture.Times;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Writes the MPD of a plain file. */
public final class VodMpd {
  private static final int TIMESCALE = 90_000;
  private static final String MPD =
      "<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' type='static' profiles='urn:mpeg:dash:profile:isoff-live:2011'"
          + " mediaPresentationDuration='PT%sS' minBufferTime='PT%sS'><Period id='0' start='PT0S'>"
          + "<AdaptationSet id='0' contentType='video' mimeType='video/mp4' segmentAlignment='%s'/></Period></MPD>";

  private static final String CHANNELS = "urn:mpeg:dash:23003:3:audio_channel_configuration:2011";

  private VodMpd() {}

  /** An MPD whose templates number the segments from 0. The audio is cut as {@code file} is. */
  public static String write(
      VodPresentation file, List<VideoRendition> videos, List<TextRendition> texts) {
    String duration = VodPresentation.seconds(file.boundariesUs().get(file.segmentCount()));
    String buffer = VodPresentation.seconds(file.longestUs());
    boolean aligned = videos.stream().allMatch(video -> video.segments().equals(file));
    Document document = Xml.parse("manifest.mpd", MPD.formatted(duration, buffer, aligned));
    Element period = Xml.children(document.getDocumentElement()).get(0);
    for (VideoRendition video : videos) {
      long rate = video.bandwidth().peakBitsPerSecond();
      Element element =
          Xml.append(
              Xml.children(period).get(0),
              "Representation",
              "id",
              "v" + (rate + 999) / 1000,
              "bandwidth",
              rate);
      VideoAdaptationSet.attributesOf(video.attributes()).forEach(element::setAttribute);
      if (video.quality() != null) {
        Representation.appendQuality(element, video.quality());
      }
      appendTemplate(element, video.segments(), video.initUrl(), video.url());
    }
    videos.stream()
        .flatMap(video -> video.audio().stream())
        .distinct()
        .collect(Collectors.groupingBy(AudioRendition::number, TreeMap::new, Collectors.toList()))
        .values()
        .forEach(track -> appendAudio(period, file, track));
    texts.forEach(text -> TextAdaptationSet.append(period, Xml.children(period).size(), text));
    return Xml.write(document).replace("><", ">\n<");
  }

  /** One track at each of its rates. */
  private static void appendAudio(
      Element period, VodPresentation file, List<AudioRendition> rates) {
    AudioRendition track = rates.get(0);
    boolean main = track.number() == 0;
    Element set =
        Xml.append(
            period,
            "AdaptationSet",
            "id",
            track.number() + 1,
            "contentType",
            "audio",
            "mimeType",
            "audio/mp4",
            "segmentAlignment",
            true,
            "selectionPriority",
            main ? 1 : 0);
    if (!track.language().isEmpty()) {
      set.setAttribute("lang", track.language());
    }
    Xml.append(set, "Label").setTextContent(track.name());
    Xml.append(
        set,
        "Role",
        "schemeIdUri",
        "urn:mpeg:dash:role:2011",
        "value",
        main ? "main" : "alternate");
    for (int at = 0; at < rates.size(); at++) {
      AudioRendition audio = rates.get(at);
      String id = main && at == 0 ? "a" : "a" + audio.number() + "-" + at;
      Element element =
          Xml.append(
              set,
              "Representation",
              "id",
              id,
              "bandwidth",
              audio.bandwidth().peakBitsPerSecond(),
              "codecs",
              audio.codec(),
              "audioSamplingRate",
              audio.sampleRateHz());
      Xml.append(
          element, "AudioChannelConfiguration", "schemeIdUri", CHANNELS, "value", audio.channels());
      appendTemplate(element, file, audio.initUrl(), audio.url());
    }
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
