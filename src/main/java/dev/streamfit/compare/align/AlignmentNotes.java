package dev.streamfit.compare.align;

import dev.streamfit.io.Phrases;
import dev.streamfit.media.VideoInfo;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Describes an alignment in notes and warnings. */
public final class AlignmentNotes {
  private static final int MAX_TIMES_LISTED = 3;

  /** Chosen: above what rounding to even sides does to an aspect ratio. */
  private static final double MAX_ASPECT_ERROR = 0.03;

  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final FrameTimeline timeline;
  private final FramePairing pairing;

  private AlignmentNotes(FrameTimeline timeline, FramePairing pairing) {
    this.timeline = timeline;
    this.pairing = pairing;
  }

  public static Alignment describe(
      StoredFormat reference,
      StoredFormat distorted,
      FrameTimeline timeline,
      Aligner.Outcome outcome) {
    FramePairing pairing = outcome.pairing();
    AlignmentNotes words = new AlignmentNotes(timeline, pairing);
    if (outcome.unrelated()) {
      words.warnings.add(
          "this seems to be a different video from the reference, so its frames are paired by time alone");
    }
    words.describeFormat("the reference", reference);
    words.describeFormat("it", distorted);
    words.describePicture(reference.info(), distorted.info(), outcome.correction());
    words.describeFrameRate(reference.info(), distorted.info(), outcome.retimed());
    words.describeEnds();
    words.describeInterruptions();
    int offset =
        pairing.firstReferenceFrame > 0 ? pairing.firstReferenceFrame : -pairing.leadInFrames;
    return new Alignment(
        offset,
        pairing.distortedFrames.length,
        pairing.dropped.cardinality(),
        pairing.frozen.cardinality(),
        words.stalledUs(),
        List.copyOf(words.notes),
        List.copyOf(words.warnings));
  }

  private void describeFormat(String subject, StoredFormat format) {
    if (!format.info().upright()) {
      notes.add(subject + " is turned upright, as its display matrix says");
    }
    if (format.fullRange()) {
      notes.add(subject + " is converted from full to limited range");
    }
    if (!format.info().browserReady()) {
      notes.add(subject + " is converted to progressive 8-bit 4:2:0 of standard dynamic range");
    }
    if (format.damaged()) {
      warnings.add(subject + " is damaged or cut short; what can be decoded is scored");
    }
  }

  private void describePicture(
      VideoInfo reference, VideoInfo distorted, PictureCorrection correction) {
    if (correction.quarterTurns() != 0) {
      int degrees = 90 * correction.quarterTurns();
      warnings.add("it is not upright; it is scored after a turn of " + degrees + "° clockwise");
    }
    if (correction.range() != PictureCorrection.Range.AS_TAGGED) {
      String amount = correction.range() == PictureCorrection.Range.SQUEEZE ? "much" : "little";
      String effect = "players show it with too " + amount + " contrast";
      warnings.add("its range is tagged wrongly, so " + effect + "; it is scored after correction");
    }
    if (!correction.sizeBefore(reference.size()).equals(distorted.size())) {
      notes.add("scaled from " + distorted.size() + " to " + reference.size() + " (bicubic)");
    }
    double aspect = distorted.displayAspect();
    double uprightAspect = correction.quarterTurns() % 2 == 0 ? aspect : 1 / aspect;
    if (Math.abs(uprightAspect / reference.displayAspect() - 1) > MAX_ASPECT_ERROR) {
      warnings.add(
          "its shape differs from the reference's; it is stretched to fit, and neither cropping nor black bars are undone");
    }
  }

  private void describeFrameRate(VideoInfo reference, VideoInfo distorted, boolean retimed) {
    double ratio = distorted.frameRate().value() / reference.frameRate().value();
    String own = Phrases.number(distorted.frameRate().value(), 2);
    String rates =
        own + " fps against the reference's " + Phrases.number(reference.frameRate().value(), 2);
    if (retimed) {
      note("it has the reference's frames at other times (%s); they are paired by number", rates);
    } else if (ratio < 0.99) {
      notes.add(rates + "; each frame is held until the next");
    } else if (ratio > 1.01) {
      notes.add(rates + "; the extra frames are not scored");
    }
  }

  private void describeEnds() {
    int first = pairing.firstReferenceFrame;
    int scored = pairing.distortedFrames.length;
    noteOverlap(first, "starts %s late (" + Phrases.time(timeline.timeUs(first)) + ")");
    noteOverlap(pairing.leadInFrames, "has %s before the reference starts");
    noteOverlap(timeline.count() - first - scored, "ends %s early");
    noteOverlap(pairing.leadOutFrames, "has %s after the reference ends");
    if (2 * scored < timeline.count()) {
      warnings.add(
          "it covers only %s of the reference's %s frames".formatted(scored, timeline.count()));
    }
  }

  private void noteOverlap(int frames, String template) {
    if (frames > 0) {
      note(template + "; only the overlap is scored", Phrases.count(frames, "frame"));
    }
  }

  private void describeInterruptions() {
    noteRuns(pairing.dropped, "%s dropped %s; the frame before is held");
    noteRuns(pairing.frozen, "%s frozen %s; scored as shown");
    if (!pairing.stallsUs.isEmpty()) {
      String times = listTimes(List.copyOf(pairing.stallsUs.keySet()));
      note("stalls for %s %s; only vquad counts the wait", Phrases.time(stalledUs()), times);
    }
  }

  private void noteRuns(BitSet pairs, String template) {
    if (!pairs.isEmpty()) {
      IntStream starts = pairs.stream().filter(pair -> pair == 0 || !pairs.get(pair - 1));
      note(
          template,
          Phrases.count(pairs.cardinality(), "frame"),
          listTimes(starts.boxed().toList()));
    }
  }

  private void note(String template, String... values) {
    notes.add(template.formatted((Object[]) values));
  }

  private long stalledUs() {
    return pairing.stallsUs.values().stream().mapToLong(Long::longValue).sum();
  }

  private String listTimes(List<Integer> pairs) {
    List<String> times = new ArrayList<>();
    for (int pair : pairs.subList(0, Math.min(MAX_TIMES_LISTED, pairs.size()))) {
      times.add(Phrases.time(timeline.timeUs(pairing.firstReferenceFrame + pair)));
    }
    if (pairs.size() > MAX_TIMES_LISTED) {
      times.add(Phrases.count(pairs.size() - MAX_TIMES_LISTED, "more place"));
    }
    return "at " + Phrases.list(times);
  }
}
