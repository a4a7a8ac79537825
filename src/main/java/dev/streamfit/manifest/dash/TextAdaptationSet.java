package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.TextRendition;
import dev.streamfit.picture.Timescale;
import java.util.stream.IntStream;
import org.w3c.dom.Element;

/** Lists subtitles in an MPD as WebVTT in MP4, since dash.js reads no segments of bare WebVTT. */
public final class TextAdaptationSet {
  private static final Timescale MILLISECONDS = new Timescale(1000);

  /** Chosen: about what dialogue takes, with the boxes around it. */
  private static final int BITS_PER_SECOND = 1000;

  private TextAdaptationSet() {}

  public static void append(Element period, int id, TextRendition text) {
    Element set =
        Xml.append(
            period,
            "AdaptationSet",
            "id",
            id,
            "contentType",
            "text",
            "mimeType",
            "application/mp4",
            "lang",
            text.language().isEmpty() ? "und" : text.language());
    Xml.append(set, "Label").setTextContent(text.name());
    appendRole(
        set, text.forced() ? "forced-subtitle" : text.describesSound() ? "caption" : "subtitle");
    if (text.isDefault()) {
      appendRole(set, "main");
    }
    Element representation =
        Xml.append(
            set, "Representation", "id", "t" + id, "bandwidth", BITS_PER_SECOND, "codecs", "wvtt");
    Element template =
        Xml.append(
            representation,
            "SegmentTemplate",
            "initialization",
            text.initUrl(),
            "media",
            text.templateUrl());
    long[] durations =
        IntStream.range(0, text.windows().segmentCount())
            .mapToLong(window -> MILLISECONDS.toTicks(text.windows().durationUs(window)))
            .toArray();
    SegmentTimes.writeTimeline(template, MILLISECONDS.ticksPerSecond(), 0, 0, durations);
  }

  private static void appendRole(Element set, String role) {
    Xml.append(set, "Role", "schemeIdUri", "urn:mpeg:dash:role:2011", "value", role);
  }
}
