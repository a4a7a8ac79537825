package dev.streamfit.compare.align;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TempFolder;
import dev.streamfit.metric.Thumbnail;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Arrays;

/** A video's thumbnails, in a temporary file so that memory does not grow with its length. */
public final class ThumbnailStore implements AutoCloseable {
  private static final int THUMBNAIL_BYTES = Thumbnail.CELLS * Short.BYTES;
  private static final int CACHED_FRAMES = 1024;

  /** How much a difference in mean brightness counts, next to one in the pattern. */
  private static final double BRIGHTNESS_WEIGHT = 0.1;

  private static final double SQUARED_LEVEL = Thumbnail.STEPS_PER_LEVEL * Thumbnail.STEPS_PER_LEVEL;

  private final TempFolder folder = new TempFolder();
  private final FileChannel file;
  private final ByteBuffer buffer =
      ByteBuffer.allocateDirect(THUMBNAIL_BYTES).order(ByteOrder.nativeOrder());
  private final short[][] cache = new short[CACHED_FRAMES][];
  private final int[] cachedFrames = new int[CACHED_FRAMES];
  private FrameTimeline timeline = new FrameTimeline();
  private PictureCorrection correction = PictureCorrection.NONE;

  public ThumbnailStore() {
    try {
      file = FileChannel.open(folder.file("thumbnails"), CREATE_NEW, READ, WRITE);
    } catch (IOException e) {
      folder.close();
      throw failure(e);
    }
  }

  public void add(short[] thumbnail, long timeUs, long durationUs) {
    buffer.clear().asShortBuffer().put(thumbnail);
    try {
      while (buffer.hasRemaining()) {
        file.write(buffer);
      }
    } catch (IOException e) {
      throw failure(e);
    }
    timeline.add(timeUs, durationUs);
  }

  public FrameTimeline timeline() {
    return timeline;
  }

  public int count() {
    return timeline.count();
  }

  /** Replaces the timeline with another of as many frames. */
  void retime(FrameTimeline other) {
    timeline = other;
  }

  /** Corrects every thumbnail that is read from now on. */
  void correct(PictureCorrection wanted) {
    correction = wanted;
    Arrays.fill(cache, null);
  }

  /** A frame's thumbnail, or that of the nearest frame that exists. */
  short[] at(int wanted) {
    int frame = timeline.clamp(wanted);
    int slot = frame % CACHED_FRAMES;
    if (cache[slot] == null || cachedFrames[slot] != frame) {
      short[] cells = new short[Thumbnail.CELLS];
      try {
        file.read(buffer.clear(), (long) frame * THUMBNAIL_BYTES);
      } catch (IOException e) {
        throw failure(e);
      }
      buffer.flip().asShortBuffer().get(cells);
      cache[slot] = correction.equals(PictureCorrection.NONE) ? cells : correction.apply(cells);
      cachedFrames[slot] = frame;
    }
    return cache[slot];
  }

  /** The most similar frame within {@code radius} of {@code near}; of equals, the nearest. */
  int bestMatch(short[] thumbnail, int near, int radius) {
    int best = near;
    double lowest = Double.MAX_VALUE;
    long last = Math.min((long) near + radius, count() - 1);
    for (int frame = Math.max(0, near - radius); frame <= last; frame++) {
      double distance = distance(thumbnail, at(frame));
      if (distance < lowest
          || (distance == lowest && Math.abs(frame - near) < Math.abs(best - near))) {
        lowest = distance;
        best = frame;
      }
    }
    return best;
  }

  /** The distance between two of its frames. */
  double motion(int from, int to) {
    return distance(at(from), at(to));
  }

  /** The mean squared difference in luma levels, with a uniform difference discounted. */
  static double distance(short[] one, short[] other) {
    long sum = 0;
    long squares = 0;
    for (int cell = 0; cell < one.length; cell++) {
      int difference = one[cell] - other[cell];
      sum += difference;
      squares += (long) difference * difference;
    }
    double mean = (double) sum / one.length;
    return ((double) squares / one.length - (1 - BRIGHTNESS_WEIGHT) * mean * mean) / SQUARED_LEVEL;
  }

  /** A frame's distance from a flat picture of the same brightness. */
  double contrast(int frame) {
    short[] thumbnail = at(frame);
    int sum = 0;
    for (short cell : thumbnail) {
      sum += cell;
    }
    short[] flat = new short[thumbnail.length];
    Arrays.fill(flat, (short) (sum / thumbnail.length));
    return distance(thumbnail, flat);
  }

  private StreamfitException failure(IOException cause) {
    return StreamfitException.writing(folder.path().toString(), cause);
  }

  @Override
  public void close() {
    try (folder) {
      file.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
