package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.rate.model.CostSample;
import dev.streamfit.transcode.pipeline.FramePicker;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.List;

/** Samples a video before it is encoded, at a cost that does not grow with its length. */
public final class ContentSampler {
  /** How much decoding the samples may take: ten seconds of 720p. */
  private static final double DECODED_PIXELS = 300.0 * 1280 * 720;

  private static final int MOST_SAMPLES = 16;
  private static final int LEAST_SAMPLES = 6;
  private static final int LEAST_FRAMES_PER_SAMPLE = 10;
  private static final double SECONDS_PER_SAMPLE = 0.5;
  private static final int MACROBLOCKS_PER_SIZE = 1200;

  /** The rate control sees the whole of a segment this short, and needs no samples of it. */
  private static final long SEEN_WHOLE_US = 4_500_000;

  private static final double HELD_PIXELS = 30e6;

  private final Extent extent;
  private final Size size;
  private final int macroblocksPerSize;
  private final ContentMeter meter;
  private final List<Plane> run = new ArrayList<>();
  private final List<ContentMeter.Reading> readings = new ArrayList<>();

  private ContentSampler(Extent extent, Size size, Settings settings) {
    this.extent = extent;
    this.size = size;
    // A longer stretch is a sample for a whole rendition, and is worth the time.
    double share = extent.durationUs() <= SEEN_WHOLE_US ? settings.delivery.sampledShare() : 1;
    macroblocksPerSize = (int) (share * MACROBLOCKS_PER_SIZE);
    meter = new ContentMeter(size, !settings.profile().model().readsCost());
    for (int index = 0; index < ContentMeter.RUN_FRAMES; index++) {
      run.add(new Plane(size.width(), size.height()));
    }
  }

  public static ContentSamples survey(
      Source source, WindowReader feed, Extent extent, Settings settings) {
    ContentSampler surveyor = new ContentSampler(extent, feed.reader().info().size(), settings);
    boolean settled = settings.fixedSize != null && extent.durationUs() <= SEEN_WHOLE_US;
    if (source.access() != Source.Access.ONCE && extent.isKnown() && !settled) {
      try (FrameReader reader = FrameReader.open(source)) {
        surveyor.sampleAcross(reader);
      }
    }
    if (surveyor.readings.isEmpty()) {
      int frames =
          settings.lowLatency || settled
              ? 0
              : (int) Math.min(extent.fps(), HELD_PIXELS / surveyor.size.pixels());
      surveyor.sampleHead(feed.peek(Math.max(ContentMeter.RUN_FRAMES, frames)));
    }
    // An input of a few frames is judged as if it lasted a second, or no rate would do for it.
    double framesPerKey =
        extent.fps()
            * Math.max(1, Math.min(extent.seconds(), Times.seconds(FramePicker.KEY_INTERVAL_US)));
    List<CostSample> costs = new ArrayList<>();
    surveyor.readings.forEach(reading -> costs.add(reading.cost()));
    return new ContentSamples(
        surveyor.meter.content(surveyor.readings, framesPerKey), costs, framesPerKey);
  }

  private void sampleHead(List<Frame> frames) {
    int length = Math.min(frames.size(), ContentMeter.RUN_FRAMES);
    int runs = frames.size() / length;
    for (int first = 0; first + length <= frames.size(); first += length) {
      for (int index = 0; index < length; index++) {
        frames.get(first + index).copyLumaTo(run.get(index));
      }
      readings.add(
          meter.measure(
              frames.get(first).timeUs(),
              run.subList(0, length),
              macroblocksPerSize / Math.max(4, runs)));
    }
  }

  private void sampleAcross(FrameReader reader) {
    double frames = DECODED_PIXELS / size.pixels();
    double affordable =
        Math.min(MOST_SAMPLES, Math.max(LEAST_SAMPLES, frames / LEAST_FRAMES_PER_SAMPLE));
    int count = (int) Math.max(1, Math.min(affordable, extent.seconds() / SECONDS_PER_SAMPLE));
    long frameUs = Times.micros(1 / extent.fps());
    long runUs = ContentMeter.RUN_FRAMES * frameUs;
    long reachUs = Math.max(2 * frameUs, (long) (frames / count * frameUs) - runUs + frameUs);
    long atUs = reader.info().startUs();
    for (int sample = 0; sample < count && atUs < extent.endUs(); sample++) {
      long wantedUs =
          extent.startUs()
              + Math.max(0, extent.durationUs() * (2L * sample + 1) / (2L * count) - runUs / 2);
      long keyUs = reader.demuxer().keyFrameBeforeUs(wantedUs);
      // Only an MP4's index is complete from the start; elsewhere a far jump is worth a try.
      boolean jumps =
          keyUs > atUs + runUs
              || (wantedUs > atUs + Math.max(reachUs, FramePicker.KEY_INTERVAL_US))
              || (keyUs == Packet.NO_TIME && wantedUs > atUs + reachUs);
      if (jumps && reader.seek(wantedUs)) {
        reader.skipUnreferencedBefore(Packet.NO_TIME);
        try (Frame key = reader.next()) {
          atUs = key == null ? wantedUs : key.timeUs();
        }
      }
      atUs =
          measureFrom(
              reader,
              Math.max(extent.startUs(), Math.min(wantedUs, atUs + reachUs)),
              macroblocksPerSize / Math.max(4, count));
    }
  }

  /** Measures the first run from a time on, and returns the time reached. */
  private long measureFrom(FrameReader reader, long fromUs, int macroblocks) {
    reader.skipUnreferencedBefore(fromUs);
    long timeUs = fromUs;
    for (int filled = 0; filled < run.size(); ) {
      try (Frame frame = reader.next()) {
        if (frame == null) {
          return Long.MAX_VALUE;
        }
        timeUs = frame.timeUs();
        if (timeUs >= fromUs) {
          frame.copyLumaTo(run.get(filled++));
        }
      }
    }
    if (readings.isEmpty() || readings.get(readings.size() - 1).cost().timeUs() < timeUs) {
      readings.add(meter.measure(timeUs, run, macroblocks));
    }
    return timeUs;
  }
}
