package dev.streamfit.compare;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.metric.reference.FrameMetric;
import dev.streamfit.metric.reference.VideoScorer;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The frames of a source from {@code fromUs} up to {@code toUs}, on its own clock. */
public record SourceWindow(Source source, long fromUs, long toUs) {
  /** Containers round their times, each in its own way. */
  private static final long ROUNDING_US = 2000;

  /**
   * The mean score against a reference that starts with the same picture, at the reference's size
   * and on its clock, so that a dropped frame counts as a repeated one.
   */
  public double score(Metric metric, SourceWindow reference) {
    try (FrameReader references = reference.open();
        FrameReader own = open();
        Scaler scaler = new Scaler(references.info().size(), Scaler.Filter.BICUBIC);
        VideoScorer scorer = Scoring.of(List.of(metric)).scorer(metric, references.info().size());
        Cursor wanted = new Cursor(reference, references);
        Cursor shown = new Cursor(this, own)) {
      Size size = references.info().size();
      Plane wantedLuma = new Plane(size.width(), size.height());
      Plane shownLuma = new Plane(size.width(), size.height());
      while (wanted.nextUs() != Long.MAX_VALUE) {
        boolean repeated = true;
        while (shown.nextUs() <= wanted.nextUs() + ROUNDING_US) {
          shown.take(scaler, shownLuma);
          repeated = false;
        }
        wanted.take(scaler, wantedLuma);
        scorer.add(wantedLuma, shownLuma, repeated, references.info().frameDurationUs());
      }
      return scorer.finish().mean();
    }
  }

  private FrameReader open() {
    FrameReader reader = FrameReader.open(source);
    if (reader.info().size().shortSide() < FrameMetric.MIN_SIDE) {
      reader.close();
      throw new StreamfitException(Kind.UNSUPPORTED, source.name() + ": is too small to measure");
    }
    return reader;
  }

  /** Stands before one frame of a stretch. */
  private static final class Cursor implements AutoCloseable {
    private final SourceWindow stretch;
    private final FrameReader reader;
    private final long firstUs;
    private @Nullable Frame next;

    Cursor(SourceWindow stretch, FrameReader reader) {
      this.stretch = stretch;
      this.reader = reader;
      if (stretch.fromUs > reader.info().startUs() + Times.US_PER_SECOND
          && reader.demuxer().keyFrameBeforeUs(stretch.fromUs) != Packet.NO_TIME) {
        reader.seek(stretch.fromUs);
      }
      do {
        close();
        next = reader.next();
      } while (next != null && next.timeUs() < stretch.fromUs);
      if (next == null || next.timeUs() >= stretch.toUs) {
        close();
        throw new StreamfitException(
            Kind.BAD_INPUT, stretch.source.name() + ": has no picture in the part asked for");
      }
      firstUs = next.timeUs();
    }

    /** That frame's time from the first one's; the largest number at the end. */
    long nextUs() {
      return next == null || next.timeUs() >= stretch.toUs
          ? Long.MAX_VALUE
          : next.timeUs() - firstUs;
    }

    void take(Scaler scaler, Plane luma) {
      try (Frame scaled = scaler.scale(Objects.requireNonNull(next))) {
        scaled.copyLumaTo(luma);
      }
      close();
      next = reader.next();
    }

    @Override
    public void close() {
      if (next != null) {
        next.close();
        next = null;
      }
    }
  }
}
