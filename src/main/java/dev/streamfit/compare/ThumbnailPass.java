package dev.streamfit.compare;

import dev.streamfit.compare.align.Aligner;
import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.compare.align.ThumbnailStore;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decodes both videos for their thumbnails. Most are aligned already, so quick metrics are scored
 * on the way, by timestamp; if the alignment agrees, nothing is decoded twice.
 */
final class ThumbnailPass implements AutoCloseable {
  final ThumbnailStore referenceThumbnails = new ThumbnailStore();
  final ThumbnailStore distortedThumbnails = new ThumbnailStore();

  private final IntStream.Builder pairedByClock = IntStream.builder();

  /** Drains two started feeds, and gives each pair to {@code scorers}, if there are any. */
  void read(
      FrameFeed reference,
      FrameFeed distorted,
      @Nullable ScorerSet scorers,
      DoubleConsumer progress) {
    long slackUs =
        Math.min(reference.info().frameDurationUs(), distorted.info().frameDurationUs()) / 2;
    TimedPicture shown = Objects.requireNonNull(take(distorted, distortedThumbnails));
    TimedPicture next = take(distorted, distortedThumbnails);
    TimedPicture frame;
    while ((frame = take(reference, referenceThumbnails)) != null) {
      while (next != null && next.timeUs() < frame.timeUs() + slackUs) {
        shown = next;
        next = take(distorted, distortedThumbnails);
      }
      if (scorers != null
          && (next != null || frame.timeUs() < shown.timeUs() + shown.durationUs())) {
        scorers.add(frame.luma(), shown.luma(), false, frame.durationUs());
        pairedByClock.add(distortedThumbnails.count() - (next == null ? 1 : 2));
      }
      progress.accept(reference.progressAt(frame));
    }
    while (next != null) {
      next = take(distorted, distortedThumbnails);
    }
  }

  private static @Nullable TimedPicture take(FrameFeed feed, ThumbnailStore store) {
    TimedPicture frame = feed.next();
    if (frame != null) {
      store.add(frame.thumbnail(), frame.timeUs(), frame.durationUs());
    }
    return frame;
  }

  /** Whether the pairs that were scored are those that the alignment found. */
  boolean scoredSamePairsAs(Aligner.Outcome outcome) {
    int[] scored = pairedByClock.build().toArray();
    int[] wanted = outcome.pairing().distortedFrames;
    return outcome.correction().equals(PictureCorrection.NONE)
        && outcome.pairing().firstReferenceFrame == 0
        && scored.length >= wanted.length
        && Arrays.equals(scored, 0, wanted.length, wanted, 0, wanted.length);
  }

  @Override
  public void close() {
    try (distortedThumbnails) {
      referenceThumbnails.close();
    }
  }
}
