package dev.streamfit.compare;

import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.compare.align.StoredFormat;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Frame;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.filter.Scaler;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.metric.Thumbnail;
import dev.streamfit.metric.reference.FrameMetric;
import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Size;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** Decodes and scales a video's frames on a thread of its own. */
public final class FrameFeed implements AutoCloseable {
  /** Chosen: enough to cover a slow frame. Large pictures get fewer, to bound memory. */
  private static final int MAX_QUEUED_FRAMES = 12;

  private static final int MIN_QUEUED_FRAMES = 3;
  private static final long QUEUED_PIXELS = 12_000_000;

  /** The one being filled, and the two that the consumer may still hold. */
  private static final int BUFFERS_OUTSIDE_QUEUE = 3;

  /** What is produced for each frame. Luma always is. */
  public enum Content {
    LUMA,
    THUMBNAIL,
    COLOUR
  }

  private final FrameReader reader;

  private BlockingQueue<Optional<TimedPicture>> queue = new ArrayBlockingQueue<>(MIN_QUEUED_FRAMES);
  private @Nullable Thread thread;
  private volatile @Nullable Throwable failure;
  private volatile boolean closing;
  private boolean ended;

  private FrameFeed(FrameReader reader) {
    this.reader = reader;
  }

  public static FrameFeed open(Source source) {
    // Two feeds and the scoring already keep three cores busy.
    int threads = Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    FrameReader reader = FrameReader.open(new Demuxer(source, false), threads);
    Size size = reader.info().size();
    if (size.shortSide() < FrameMetric.MIN_SIDE) {
      reader.close();
      String reason = "%s is too small to measure; the least is %s pixels a side";
      throw Failures.unsupported(source.name(), reason.formatted(size, FrameMetric.MIN_SIDE));
    }
    return new FrameFeed(reader);
  }

  public VideoInfo info() {
    return reader.info();
  }

  /** Starts decoding. */
  public void start(Size size, PictureCorrection correction, Content content) {
    long fitting = Math.min(MAX_QUEUED_FRAMES, QUEUED_PIXELS / size.pixels());
    int queued = (int) Math.max(MIN_QUEUED_FRAMES, fitting);
    queue = new ArrayBlockingQueue<>(queued);
    Picture[] buffers = new Picture[queued + BUFFERS_OUTSIDE_QUEUE];
    thread = new Thread(() -> produce(buffers, size, correction, content), "streamfit-feed");
    thread.setDaemon(true);
    thread.start();
  }

  /** How far into the video a frame is, from 0 to 1. */
  double progressAt(TimedPicture frame) {
    return Math.min(1, (double) frame.timeUs() / Math.max(1, info().durationUs()));
  }

  private void produce(
      Picture[] buffers, Size size, PictureCorrection correction, Content content) {
    Size stored = correction.sizeBefore(size);
    try (Scaler scaler = new Scaler(stored, Scaler.Filter.BICUBIC)) {
      for (int slot = 0; !closing; slot = (slot + 1) % buffers.length) {
        Frame next = reader.next();
        if (next == null) {
          break;
        }
        try (Frame frame = next;
            Frame scaled = scaler.scale(frame)) {
          if (buffers[slot] == null) {
            buffers[slot] = Picture.blank(stored);
          }
          if (content == Content.COLOUR) {
            scaled.copyTo(buffers[slot]);
          } else {
            scaled.copyLumaTo(buffers[slot].luma());
          }
          Picture picture = correction.apply(buffers[slot]);
          short[] thumbnail =
              content == Content.THUMBNAIL ? Thumbnail.of(picture.luma()) : new short[0];
          long timeUs = frame.timeUs() - info().startUs();
          queue.put(Optional.of(new TimedPicture(picture, timeUs, frame.durationUs(), thumbnail)));
        }
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      failure = e;
    }
    try {
      queue.put(Optional.empty());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** The next frame; null at the end. */
  public @Nullable TimedPicture next() {
    if (ended) {
      return null;
    }
    try {
      TimedPicture frame = queue.take().orElse(null);
      ended = frame == null;
      if (ended && failure instanceof Error error) {
        throw error;
      }
      if (ended && failure instanceof RuntimeException exception) {
        throw exception;
      }
      return frame;
    } catch (InterruptedException e) {
      throw Failures.cancelled(e);
    }
  }

  /** The next frame, which must exist because an earlier pass saw it. */
  TimedPicture nextExpected() {
    TimedPicture frame = next();
    if (frame == null) {
      throw new StreamfitException(
          Kind.READ, reader.demuxer().name() + ": changed while it was being read");
    }
    return frame;
  }

  /** Complete only once the last frame has been taken. */
  StoredFormat storedFormat() {
    Demuxer demuxer = reader.demuxer();
    boolean damaged = demuxer.damage().isFound() || demuxer.isTruncated();
    return new StoredFormat(info(), demuxer.isFullRange(), damaged);
  }

  @Override
  public void close() {
    closing = true;
    // The decoder may be freed only when its thread has left it, interrupted or not.
    boolean interrupted = false;
    while (thread != null && thread.isAlive()) {
      queue.clear();
      try {
        thread.join(10);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    reader.close();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
