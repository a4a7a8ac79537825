package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.dash.Representation.Slot;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.w3c.dom.Element;

/**
 * The timing of a representation's segments, from a fixed duration or a timeline.
 *
 * @param addressing {@code SegmentTemplate} or {@code SegmentList}
 */
record SegmentTimes(ElementHierarchy hierarchy, String addressing) {
  private static final List<String> TIMING =
      List.of(
          "timescale",
          "duration",
          "startNumber",
          "endNumber",
          "presentationTimeOffset",
          "presentationDuration",
          "eptDelta",
          "availabilityTimeOffset",
          "timeShiftBufferDepth");

  /** Bounds the memory that a hostile repeat count can claim. */
  private static final int MAX_SEGMENTS = 200_000;

  /** How many of the newest segments of a live template are listed. */
  private static final int LIVE_SEGMENTS = 8;

  private long number(String attribute, long fallback) {
    return hierarchy.number(addressing, attribute, fallback);
  }

  private double tickUs() {
    return (double) Times.US_PER_SECOND / Math.max(1, number("timescale", 1));
  }

  private Optional<Element> timeline() {
    return hierarchy.children(addressing, "SegmentTimeline").stream().findFirst();
  }

  long firstNumber() {
    return number("startNumber", 1);
  }

  /** 0 if it is not stated. */
  long commonDurationUs() {
    return Math.round(number("duration", 0) * tickUs());
  }

  /** The segments in a period's first {@code spanUs}; if live with no timeline, only the newest. */
  List<Slot> slots(long spanUs, boolean live) {
    long spanTicks = Math.round(spanUs / tickUs());
    long lastNumber = number("endNumber", Long.MAX_VALUE);
    return timeline()
        .map(timeline -> slotsByTimeline(Xml.children(timeline, "S"), spanTicks, live))
        .orElseGet(() -> slotsByDuration(spanTicks, live))
        .stream()
        .filter(slot -> slot.number() <= lastNumber)
        .toList();
  }

  private List<Slot> slotsByDuration(long spanTicks, boolean live) {
    long duration = number("duration", 0);
    long count = duration > 0 ? count(spanTicks, duration, live) : 0;
    long firstNumber = firstNumber();
    long offset = number("presentationTimeOffset", 0);
    long durationUs = commonDurationUs();
    return LongStream.range(live ? Math.max(0, count - LIVE_SEGMENTS) : 0, count)
        .limit(MAX_SEGMENTS)
        .mapToObj(at -> new Slot(firstNumber + at, offset + at * duration, durationUs))
        .toList();
  }

  private List<Slot> slotsByTimeline(List<Element> runs, long spanTicks, boolean live) {
    List<Slot> slots = new ArrayList<>();
    long endTicks = number("presentationTimeOffset", 0) + spanTicks;
    double tickUs = tickUs();
    long time = 0;
    long number = firstNumber();
    for (int at = 0; at < runs.size(); at++) {
      Element run = runs.get(at);
      time = Xml.number(run.getAttribute("t"), time);
      number = Xml.number(run.getAttribute("n"), number);
      long length = Math.max(1, Xml.number(run.getAttribute("d"), 1));
      long left = Xml.number(run.getAttribute("r"), 0) + 1;
      if (left <= 0) {
        // An open repeat ends at the next S, and only the last at the period's end (ISO/IEC
        // 23009-1, 5.3.9.6).
        long nextTicks =
            at + 1 < runs.size() ? Xml.number(runs.get(at + 1).getAttribute("t"), -1) : -1;
        boolean last = nextTicks < 0;
        left = count((last ? endTicks : nextTicks) - time, length, last && live);
      }
      for (; left > 0 && slots.size() < MAX_SEGMENTS; left--) {
        slots.add(new Slot(number++, time, Math.round(length * tickUs)));
        time += length;
      }
    }
    return slots;
  }

  /** A short last segment counts, unless it is live and so still growing. */
  private static long count(long spanTicks, long lengthTicks, boolean live) {
    return (spanTicks + (live ? 0 : lengthTicks - 1)) / lengthTicks;
  }

  /** Copies the timing to another element of the same kind. */
  void copyTo(Element other) {
    for (String name : TIMING) {
      if (!hierarchy.attribute(addressing, name).isEmpty()) {
        other.setAttribute(name, hierarchy.attribute(addressing, name));
      }
    }
    timeline().ifPresent(timeline -> other.appendChild(timeline.cloneNode(true)));
  }

  /** Gives a template a {@code SegmentTimeline}, with equal durations as repeats. */
  static void writeTimeline(
      Element template, long timescale, int startNumber, long startTicks, long[] durationsTicks) {
    template.setAttribute("timescale", Long.toString(timescale));
    template.setAttribute("startNumber", Integer.toString(startNumber));
    Element timeline = Xml.append(template, "SegmentTimeline");
    for (int at = 0; at < durationsTicks.length; ) {
      int first = at;
      while (at < durationsTicks.length && durationsTicks[at] == durationsTicks[first]) {
        at++;
      }
      Element run = Xml.append(timeline, "S", "d", durationsTicks[first]);
      if (first == 0) {
        run.setAttribute("t", Long.toString(startTicks));
      }
      if (at - first > 1) {
        run.setAttribute("r", Integer.toString(at - first - 1));
      }
    }
  }
}
