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
 * Reads both videos once, for their thumbnails. Most are in step already, so quick metrics are
 * scored by the clock on the way, and nothing is decoded twice if the alignment bears that out.
 */
final class ThumbnailPass implements AutoCloseable {
  final ThumbnailStore referenceThumbnails = new ThumbnailStore();
  final ThumbnailStore distortedThumbnails = new ThumbnailStore();

  private final IntStream.Builder pairedByClock = IntStream.builder();

  /** Takes every frame of two started feeds. Gives the pairs to {@code panel}, if there is one. */
  void read(
      FrameFeed reference,
      FrameFeed distorted,
      @Nullable ScorerSet panel,
      DoubleConsumer progress) {
    long slackUs =
        Math.min(reference.info().frameDurationUs(), distorted.info().frameDurationUs()) / 2;
    FrameFeed.TimedPicture shown = Objects.requireNonNull(take(distorted, distortedThumbnails));
    FrameFeed.TimedPicture coming = take(distorted, distortedThumbnails);
    for (FrameFeed.TimedPicture shot = take(reference, referenceThumbnails);
        shot != null;
        shot = take(reference, referenceThumbnails)) {
      while (coming != null && coming.timeUs < shot.timeUs + slackUs) {
        shown = coming;
        coming = take(distorted, distortedThumbnails);
      }
      if (panel != null && (coming != null || shot.timeUs < shown.timeUs + shown.durationUs)) {
        panel.add(shot, shown, false, shot.durationUs);
        pairedByClock.add(distortedThumbnails.count() - (coming == null ? 1 : 2));
      }
      progress.accept(
          Math.min(1, (double) shot.timeUs / Math.max(1, reference.info().durationUs())));
    }
    while (coming != null) {
      coming = take(distorted, distortedThumbnails);
    }
  }

  private static FrameFeed.@Nullable TimedPicture take(FrameFeed feed, ThumbnailStore strip) {
    FrameFeed.TimedPicture shot = feed.next();
    if (shot != null) {
      strip.add(shot.thumbnail, shot.timeUs, shot.durationUs);
    }
    return shot;
  }

  /** Whether the panel was given the pairs that the alignment found. */
  boolean scoredSamePairsAs(Aligner.Outcome found) {
    int[] scored = pairedByClock.build().toArray();
    int[] wanted = found.pairing().distortedFrames;
    return found.correction().equals(PictureCorrection.NONE)
        && found.pairing().firstReferenceFrame == 0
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
