package dev.streamfit.compare.align;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TempFolder;
import dev.streamfit.metric.Thumbnail;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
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
      file =
          FileChannel.open(
              folder.file("thumbnails"),
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE);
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

  /** Puts the frames on another clock with as many frames. */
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

  /** The distance from a flat picture of the same brightness. */
  static double contrast(short[] thumbnail) {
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
