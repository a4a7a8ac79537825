package dev.streamfit.proxy.pages;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.RgbImages;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.proxy.http.HttpFailure;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a frame that shows something of a video, and makes a small JPEG of it. */
final class PosterPicker {
  // All of these are chosen.
  /** A tile of a folder's page, at two pixels to a point. */
  private static final Size BOX = new Size(480, 270);

  /** Where to look, as shares of the duration: past the titles, and short of the ending. */
  private static final List<Double> PLACES = List.of(0.2, 0.4, 0.6);

  /** With less spread in its luma, a frame is blank, part of a fade, or a title. */
  private static final double ENOUGH_CONTRAST = 14;

  /** The most that is decoded beyond those places: 200 frames of 1080p. */
  private static final long SCAN_PIXELS = 200L * 1920 * 1080;

  private static final int MAX_SCAN_FRAMES = 1500;
  private static final int SCAN_STEP_FRAMES = 10;

  private final FrameReader reader;
  private final Scaler scaler;
  private final Size size;
  private final JobControl control;
  private @Nullable Picture best;
  private double bestContrast = -1;

  private PosterPicker(FrameReader reader, Scaler scaler, Size size, JobControl control) {
    this.reader = reader;
    this.scaler = scaler;
    this.size = size;
    this.control = control;
  }

  static byte[] jpeg(Source source, JobControl control) {
    try (FrameReader reader = FrameReader.open(new Demuxer(source, false), 1)) {
      VideoInfo video = reader.info();
      PictureLimits.PROXY.check(source.name(), video.size(), video.frameRate().value());
      Size size = sizeFor(video.displayAspect());
      try (Scaler scaler = new Scaler(size, Scaler.Filter.BICUBIC)) {
        Picture picture = new PosterPicker(reader, scaler, size, control).pick();
        return RgbImages.encode(size, RgbImages.coloursOf(picture, video.colour()), "jpeg");
      }
    }
  }

  /** The largest size in the box that has this shape, in square pixels. */
  private static Size sizeFor(double aspect) {
    double height = Math.min(BOX.height(), BOX.width() / aspect);
    return new Size(
        Math.max(2, 2 * (int) Math.round(height * aspect / 2)),
        Math.max(2, 2 * (int) Math.round(height / 2)));
  }

  private Picture pick() {
    VideoInfo video = reader.info();
    // The first frame is only the last resort, for a video in which a seek finds nothing.
    readFrame(true);
    bestContrast = Math.min(bestContrast, ENOUGH_CONTRAST - 1);
    for (double place : PLACES) {
      if (bestContrast < ENOUGH_CONTRAST
          && video.durationUs() > 0
          && reader.seek(video.startUs() + (long) (place * video.durationUs()))) {
        readFrame(true);
      }
    }
    // Few key frames, or no index: a black opening has to be decoded to be passed.
    long frames = Math.min(MAX_SCAN_FRAMES, SCAN_PIXELS / video.size().pixels());
    boolean more = true;
    for (int count = 1; more && count <= frames && bestContrast < ENOUGH_CONTRAST; count++) {
      more = readFrame(count % SCAN_STEP_FRAMES == 0);
    }
    if (best == null) {
      throw Failures.badInput(reader.demuxer().name(), "has no picture that can be decoded");
    }
    return best;
  }

  /** False at the end. */
  private boolean readFrame(boolean candidate) {
    if (control.cancelled().getAsBoolean()) {
      throw HttpFailure.clientLeft(null);
    }
    try (Frame frame = reader.next()) {
      if (frame != null && candidate) {
        consider(frame);
      }
      return frame != null;
    }
  }

  private void consider(Frame frame) {
    Picture picture = Picture.blank(size);
    try (Frame small = scaler.scale(frame)) {
      small.copyTo(picture);
    }
    double contrast = contrast(picture.luma());
    if (contrast > bestContrast) {
      best = picture;
      bestContrast = contrast;
    }
  }

  /** Half the range of the middle 70% of the luma, which leaves out the letters of a title. */
  static double contrast(Plane luma) {
    byte[] samples = luma.samples();
    int[] sorted =
        IntStream.range(0, samples.length).map(at -> samples[at] & 0xff).sorted().toArray();
    int margin = sorted.length * 15 / 100;
    // The whole range only breaks ties, such as between a title and a black frame.
    return (sorted[sorted.length - 1 - margin] - sorted[margin]) / 2.0
        + (sorted[sorted.length - 1] - sorted[0]) / 512.0;
  }
}
