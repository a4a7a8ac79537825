package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.AvioBridge;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.Read_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.avformat.Seek_Pointer_long_int;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Feeds a source's bytes to FFmpeg. */
final class AvioInput extends AvioBridge {
  private static final int BUFFER_BYTES = 64 * 1024;
  private static final int HEAD_BYTES = 128;

  private static final Reader READER = new Reader().retainReference();
  private static final Seeker SEEKER = new Seeker().retainReference();

  private final String name;
  private ReadableByteChannel channel;

  private final AVIOContext context;
  private final ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);

  private AvioInput(String name, ReadableByteChannel channel) {
    this.name = name;
    this.channel = channel;
    BytePointer buffer = new BytePointer(avutil.av_malloc(BUFFER_BYTES));
    Seeker seeker = channel instanceof SeekableByteChannel ? SEEKER : null;
    context = avformat.avio_alloc_context(buffer, BUFFER_BYTES, 0, key, READER, null, seeker);
  }

  static AvioInput open(Source source) {
    try {
      return new AvioInput(source.name(), source.open());
    } catch (IOException e) {
      throw StreamfitException.reading(source.name(), e);
    }
  }

  @Override
  public AVIOContext context() {
    return context;
  }

  /**
   * Goes on with the same bytes from another source, which fetches them in another viewer's name.
   */
  void continueWith(Source source) {
    try (SeekableByteChannel earlier = (SeekableByteChannel) channel) {
      channel = ((SeekableByteChannel) source.open()).position(earlier.position());
    } catch (IOException e) {
      throw StreamfitException.reading(name, e);
    }
  }

  /** The first few bytes. */
  ByteBuffer head() {
    return head.duplicate().flip();
  }

  private int read(BytePointer into, int capacity) {
    try {
      ByteBuffer buffer = into.capacity(capacity).asByteBuffer();
      int count = 0;
      while (count == 0) {
        count = channel.read(buffer);
      }
      if (count > 0 && head.position() == 0) {
        head.put(buffer.flip().limit(Math.min(count, HEAD_BYTES)));
      }
      return count < 0 ? avutil.AVERROR_EOF : count;
    } catch (IOException e) {
      return fail(StreamfitException.reading(name, e));
    } catch (RuntimeException e) {
      return fail(e);
    }
  }

  private long seek(long offset, int whence) {
    SeekableByteChannel seekable = (SeekableByteChannel) channel;
    try {
      if ((whence & avformat.AVSEEK_SIZE) != 0) {
        return seekable.size();
      }
      long position =
          switch (whence & ~avformat.AVSEEK_FORCE) {
            case 0 -> offset;
            case 1 -> seekable.position() + offset;
            default -> seekable.size() + offset;
          };
      if (position < 0) {
        return avutil.AVERROR_EINVAL();
      }
      // A damaged index can point further than a file system lets us seek.
      long size = seekable.size();
      seekable.position(size < 0 ? position : Math.min(position, size));
      return position;
    } catch (IOException e) {
      return fail(StreamfitException.reading(name, e));
    } catch (RuntimeException e) {
      return fail(e);
    }
  }

  @Override
  public void close() {
    super.close();
    try {
      channel.close();
    } catch (IOException e) {
      // Everything that was wanted has been read.
    }
  }

  private static final class Reader extends Read_packet_Pointer_BytePointer_int {
    @Override
    public int call(Pointer key, BytePointer into, int capacity) {
      return ((AvioInput) find(key)).read(into, capacity);
    }
  }

  private static final class Seeker extends Seek_Pointer_long_int {
    @Override
    public long call(Pointer key, long offset, int whence) {
      return ((AvioInput) find(key)).seek(offset, whence);
    }
  }
}
