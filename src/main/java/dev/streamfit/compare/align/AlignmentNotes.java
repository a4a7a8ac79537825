package dev.streamfit.compare.align;

import dev.streamfit.io.Phrases;
import dev.streamfit.media.VideoInfo;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Puts an alignment into words. */
public final class AlignmentNotes {
  private static final int MAX_TIMES_LISTED = 3;

  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final FrameTimeline timeline;
  private final FramePairing pairing;

  private AlignmentNotes(FrameTimeline clock, FramePairing pairing) {
    this.timeline = clock;
    this.pairing = pairing;
  }

  public static Alignment describe(
      StoredFormat reference, StoredFormat distorted, FrameTimeline clock, Aligner.Outcome found) {
    FramePairing pairing = found.pairing();
    AlignmentNotes words = new AlignmentNotes(clock, pairing);
    if (found.unrelated()) {
      words.warnings.add(
          "this seems to be a different video from the reference, so its frames are paired by time alone");
    }
    words.describeFormat("the reference", reference);
    words.describeFormat("it", distorted);
    words.describePicture(reference.info(), distorted.info(), found.correction());
    words.describeFrameRate(reference.info(), distorted.info(), found.retimed());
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

  private void describeFormat(String subject, StoredFormat traits) {
    if (!traits.info().upright()) {
      notes.add(subject + " is turned upright, as its display matrix says");
    }
    if (traits.fullRange()) {
      notes.add(subject + " is converted from full to limited range");
    }
    if (!traits.info().browserReady()) {
      notes.add(subject + " is converted to progressive 8-bit 4:2:0 of standard dynamic range");
    }
    if (traits.damaged()) {
      warnings.add(subject + " is damaged or cut short; what can be decoded is scored");
    }
  }

  private void describePicture(
      VideoInfo reference, VideoInfo distorted, PictureCorrection correction) {
    if (correction.quarterTurns() != 0) {
      warnings.add(
          "it is not upright; it is scored after a turn of "
              + 90 * correction.quarterTurns()
              + "° clockwise");
    }
    if (correction.range() != PictureCorrection.Range.AS_TAGGED) {
      warnings.add(
          "its range is tagged wrongly, so players show it with too "
              + (correction.range() == PictureCorrection.Range.SQUEEZE ? "much" : "little")
              + " contrast; it is scored after correction");
    }
    if (!correction.sizeBefore(reference.size()).equals(distorted.size())) {
      notes.add("scaled from " + distorted.size() + " to " + reference.size() + " (bicubic)");
    }
    double shape =
        correction.quarterTurns() % 2 == 0
            ? displayAspect(distorted)
            : 1 / displayAspect(distorted);
    if (Math.abs(shape / displayAspect(reference) - 1) > 0.03) {
      warnings.add(
          "its shape differs from the reference's; it is stretched to fit, and neither cropping nor black bars are undone");
    }
  }

  public static double displayAspect(VideoInfo info) {
    return info.pixelAspect().value() * info.size().width() / info.size().height();
  }

  private void describeFrameRate(VideoInfo reference, VideoInfo distorted, boolean retimed) {
    double ratio = distorted.frameRate().value() / reference.frameRate().value();
    String rates =
        Phrases.number(distorted.frameRate().value(), 2)
            + " fps against the reference's "
            + Phrases.number(reference.frameRate().value(), 2);
    if (retimed) {
      notes.add(
          "it has the reference's frames at other times ("
              + rates
              + "); they are paired by number");
    } else if (ratio < 0.99) {
      notes.add(rates + "; each frame is held until the next");
    } else if (ratio > 1.01) {
      notes.add(rates + "; the extra frames are not scored");
    }
  }

  private void describeEnds() {
    if (pairing.firstReferenceFrame > 0) {
      notes.add(
          "starts "
              + Phrases.count(pairing.firstReferenceFrame, "frame")
              + " late ("
              + Phrases.time(timeline.timeUs(pairing.firstReferenceFrame))
              + "); only the overlap is scored");
    }
    if (pairing.leadInFrames > 0) {
      notes.add(
          "has "
              + Phrases.count(pairing.leadInFrames, "frame")
              + " before the reference starts; only the overlap is scored");
    }
    int missing = timeline.count() - pairing.firstReferenceFrame - pairing.distortedFrames.length;
    if (missing > 0) {
      notes.add("ends " + Phrases.count(missing, "frame") + " early; only the overlap is scored");
    }
    if (pairing.leadOutFrames > 0) {
      notes.add(
          "has "
              + Phrases.count(pairing.leadOutFrames, "frame")
              + " after the reference ends; only the overlap is scored");
    }
    if (2 * pairing.distortedFrames.length < timeline.count()) {
      warnings.add(
          "it covers only "
              + pairing.distortedFrames.length
              + " of the reference's "
              + timeline.count()
              + " frames");
    }
  }

  private void describeInterruptions() {
    if (!pairing.dropped.isEmpty()) {
      notes.add(
          Phrases.count(pairing.dropped.cardinality(), "frame")
              + " dropped "
              + listTimes(runStarts(pairing.dropped))
              + "; the frame before is held");
    }
    if (!pairing.frozen.isEmpty()) {
      notes.add(
          Phrases.count(pairing.frozen.cardinality(), "frame")
              + " frozen "
              + listTimes(runStarts(pairing.frozen))
              + "; scored as shown");
    }
    if (!pairing.stallsUs.isEmpty()) {
      notes.add(
          "stalls for "
              + Phrases.time(stalledUs())
              + " "
              + listTimes(List.copyOf(pairing.stallsUs.keySet()))
              + "; only vquad counts the wait");
    }
  }

  private long stalledUs() {
    return pairing.stallsUs.values().stream().mapToLong(Long::longValue).sum();
  }

  private static List<Integer> runStarts(BitSet pairs) {
    return pairs.stream().filter(pair -> pair == 0 || !pairs.get(pair - 1)).boxed().toList();
  }

  private String listTimes(List<Integer> pairs) {
    List<String> times =
        new ArrayList<>(
            pairs.stream()
                .limit(MAX_TIMES_LISTED)
                .map(pair -> Phrases.time(timeline.timeUs(pairing.firstReferenceFrame + pair)))
                .toList());
    if (pairs.size() > MAX_TIMES_LISTED) {
      times.add(Phrases.count(pairs.size() - MAX_TIMES_LISTED, "more place"));
    }
    return "at " + Phrases.list(times);
  }
}
