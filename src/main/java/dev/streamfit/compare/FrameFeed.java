package dev.streamfit.compare;

import dev.streamfit.compare.align.PictureCorrection;
import dev.streamfit.compare.align.StoredFormat;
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

/** A video's frames, decoded and brought to one size by a thread of their own. */
public final class FrameFeed implements AutoCloseable {
  /** A queue this long rides out the frames that are slow to decode. */
  private static final int MAX_QUEUED_FRAMES = 12;

  private static final int MIN_QUEUED_FRAMES = 3;
  private static final long QUEUED_PIXELS = 12_000_000;

  /** The one being filled, and the two that the taker may still use. */
  private static final int BUFFERS_OUTSIDE_QUEUE = 3;

  /** What is made of each frame besides its luma. */
  public enum Content {
    NOTHING,
    THUMBNAIL,
    COLOUR
  }

  /** A frame, timed from the first one. Its picture lasts until two more frames have been taken. */
  public static final class TimedPicture {
    public final Picture picture;
    public final long timeUs;
    public final long durationUs;
    final short[] thumbnail;

    private TimedPicture(Picture picture, long timeUs, long durationUs, short[] thumbnail) {
      this.picture = picture;
      this.timeUs = timeUs;
      this.durationUs = durationUs;
      this.thumbnail = thumbnail;
    }
  }

  private final FrameReader reader;
  private final boolean fullRange;
  private BlockingQueue<Optional<TimedPicture>> queue = new ArrayBlockingQueue<>(MIN_QUEUED_FRAMES);
  private @Nullable Thread thread;
  private volatile @Nullable Throwable failure;
  private volatile boolean closing;
  private boolean ended;

  public FrameFeed(Source source) {
    // Two feeds and the scoring already keep three cores busy.
    int threads = Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    reader = FrameReader.open(new Demuxer(source, false), threads);
    fullRange = reader.demuxer().isFullRange();
    if (info().size().shortSide() < FrameMetric.MIN_SIDE) {
      reader.close();
      throw new StreamfitException(
          Kind.UNSUPPORTED,
          source.name()
              + ": "
              + info().size()
              + " is too small to measure; the least is "
              + FrameMetric.MIN_SIDE
              + " pixels a side");
    }
  }

  public VideoInfo info() {
    return reader.info();
  }

  /** Starts decoding. */
  public FrameFeed start(Size size, PictureCorrection correction, Content extra) {
    int queued =
        (int)
            Math.max(MIN_QUEUED_FRAMES, Math.min(MAX_QUEUED_FRAMES, QUEUED_PIXELS / size.pixels()));
    queue = new ArrayBlockingQueue<>(queued);
    Picture[] buffers = new Picture[queued + BUFFERS_OUTSIDE_QUEUE];
    thread = new Thread(() -> produce(buffers, size, correction, extra), "streamfit-feed");
    thread.setDaemon(true);
    thread.start();
    return this;
  }

  private void produce(Picture[] buffers, Size size, PictureCorrection correction, Content extra) {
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
          if (extra == Content.COLOUR) {
            scaled.copyTo(buffers[slot]);
          } else {
            scaled.copyLumaTo(buffers[slot].luma());
          }
          Picture picture = correction.apply(buffers[slot]);
          short[] thumbnail =
              extra == Content.THUMBNAIL ? Thumbnail.of(picture.luma()) : new short[0];
          queue.put(
              Optional.of(
                  new TimedPicture(
                      picture, frame.timeUs() - info().startUs(), frame.durationUs(), thumbnail)));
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
      TimedPicture shot = queue.take().orElse(null);
      ended = shot == null;
      if (ended && failure instanceof Error error) {
        throw error;
      }
      if (ended && failure instanceof RuntimeException exception) {
        throw exception;
      }
      return shot;
    } catch (InterruptedException e) {
      throw cancelled(e);
    }
  }

  /** A frame that an earlier pass has seen. */
  TimedPicture nextExpected() {
    TimedPicture shot = next();
    if (shot == null) {
      throw new StreamfitException(
          Kind.READ, reader.demuxer().name() + ": changed while it was being read");
    }
    return shot;
  }

  /** What is known once the last frame has been taken. */
  StoredFormat storedFormat() {
    return new StoredFormat(
        info(), fullRange, reader.demuxer().damage().isFound() || reader.demuxer().isTruncated());
  }

  static StreamfitException cancelled(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StreamfitException(Kind.CANCELLED, "interrupted", cause);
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
