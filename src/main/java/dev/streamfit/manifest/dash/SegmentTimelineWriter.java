package dev.streamfit.manifest.dash;

import java.util.List;
import org.w3c.dom.Element;

/** Writes a DASH {@code SegmentTimeline}. */
public final class SegmentTimelineWriter {
  private SegmentTimelineWriter() {}

  public static void append(Element template, long startTicks, List<Long> durationsTicks) {
    Element timeline = Xml.append(template, "SegmentTimeline");
    for (int at = 0; at < durationsTicks.size(); ) {
      int first = at;
      while (at < durationsTicks.size()
          && durationsTicks.get(at).equals(durationsTicks.get(first))) {
        at++;
      }
      Element run = Xml.append(timeline, "S", "d", durationsTicks.get(first));
      if (first == 0) {
        run.setAttribute("t", Long.toString(startTicks));
      }
      if (at - first > 1) {
        run.setAttribute("r", Integer.toString(at - first - 1));
      }
    }
  }
}
