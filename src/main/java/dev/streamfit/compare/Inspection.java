package dev.streamfit.compare;

import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.compare.align.StoredFormat;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.Source;
import dev.streamfit.metric.blind.BlindFeatures;
import dev.streamfit.metric.blind.BlindQualityModel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;

/**
 * A video's quality, judged with no reference.
 *
 * @param quality the mean over the stretches; higher is better
 * @param features the means over the whole video
 */
public record Inspection(
    double quality, BlindFeatures features, List<Interval> intervals, boolean damaged) {
  private static final long INTERVAL_US = 500_000;

  /** Just under a tenth of a second, so that rounded times do not skip a frame. */
  private static final long SAMPLE_GAP_US = 95_000;

  /** About half a second of the video, with its three main features. */
  public record Interval(
      long startUs, double quality, double blockiness, double blur, double packetLoss) {}

  /** The model that ships with streamfit. */
  public static BlindQualityModel defaultModel() {
    return BlindQualityModel.of(
        "the built-in model",
        Json.parse(
            "the built-in model", BundledResources.text(Inspection.class, "inspect-model.json")));
  }

  /**
   * Judges a video.
   *
   * @param progress told the share that is done, from 0 to 1
   */
  public static Inspection of(Source video, BlindQualityModel model, DoubleConsumer progress) {
    BlindFeatures whole = new BlindFeatures();
    List<Interval> stretches = new ArrayList<>();
    StoredFormat traits =
        measure(
            video,
            progress,
            (startUs, own) -> {
              whole.addAll(own);
              stretches.add(
                  new Interval(
                      startUs,
                      model.predict(own),
                      own.get("blockiness"),
                      own.get("blur"),
                      own.get("packet_loss")));
            });
    return new Inspection(
        stretches.stream().mapToDouble(Interval::quality).average().orElseThrow(),
        whole,
        List.copyOf(stretches),
        traits.damaged());
  }

  /** A video's features alone, to train a model on. */
  public static BlindFeatures featuresOf(Source video) {
    BlindFeatures whole = new BlindFeatures();
    measure(video, share -> {}, (startUs, own) -> whole.addAll(own));
    return whole;
  }

  /** Measures up to ten frames a second, each with the frame before it. */
  private static StoredFormat measure(
      Source video, DoubleConsumer progress, BiConsumer<Long, BlindFeatures> onStretch) {
    try (FrameFeed feed = new FrameFeed(video)) {
      feed.start(feed.info().size(), PictureCorrection.NONE, FrameFeed.Content.NOTHING);
      FrameFeed.TimedPicture previous = feed.nextExpected();
      BlindFeatures stretch = new BlindFeatures();
      long startUs = 0;
      long dueUs = 0;
      for (FrameFeed.TimedPicture shot = feed.next();
          shot != null;
          previous = shot, shot = feed.next()) {
        if (shot.timeUs < dueUs) {
          continue;
        }
        if (shot.timeUs >= startUs + INTERVAL_US && dueUs > 0) {
          onStretch.accept(startUs, stretch);
          stretch = new BlindFeatures();
          startUs = shot.timeUs - shot.timeUs % INTERVAL_US;
        }
        stretch.measure(shot.picture.luma(), previous.picture.luma());
        dueUs = shot.timeUs + SAMPLE_GAP_US;
        progress.accept(Math.min(1, (double) shot.timeUs / Math.max(1, feed.info().durationUs())));
      }
      onStretch.accept(
          startUs,
          dueUs > 0 ? stretch : stretch.measure(previous.picture.luma(), previous.picture.luma()));
      return feed.storedFormat();
    }
  }

  /** Up to {@code count} stretches, the worst first. */
  public List<Interval> worst(int count) {
    return intervals.stream()
        .sorted(Comparator.comparingDouble(Interval::quality))
        .limit(count)
        .toList();
  }
}
