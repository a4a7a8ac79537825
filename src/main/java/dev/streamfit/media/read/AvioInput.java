package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.Read_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.avformat.Seek_Pointer_long_int;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** Feeds a source's bytes to FFmpeg. */
final class AvioInput implements AutoCloseable {
  private static final int BUFFER_BYTES = 64 * 1024;
  private static final int HEAD_BYTES = 128;

  // JavaCPP has only ten native slots per callback class, so one callback serves every bridge.
  private static final Map<Long, AvioInput> OPEN = new ConcurrentHashMap<>();
  private static final Reader READER = new Reader().retainReference();
  private static final Seeker SEEKER = new Seeker().retainReference();

  private final String name;
  private final ReadableByteChannel channel;
  private final BytePointer key = new BytePointer(1);
  private final AVIOContext context;
  private final ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
  private @Nullable RuntimeException failure;

  AvioInput(Source source) {
    name = source.name();
    try {
      channel = source.open();
    } catch (IOException e) {
      throw StreamfitException.reading(name, e);
    }
    OPEN.put(key.address(), this);
    BytePointer buffer = new BytePointer(avutil.av_malloc(BUFFER_BYTES));
    Seeker seeker = channel instanceof SeekableByteChannel ? SEEKER : null;
    context = avformat.avio_alloc_context(buffer, BUFFER_BYTES, 0, key, READER, null, seeker);
  }

  AVIOContext context() {
    return context;
  }

  /** The first few bytes. */
  ByteBuffer head() {
    return head.duplicate().flip();
  }

  /** Throws what the source threw inside a callback, where it could not cross the native frames. */
  void rethrow() {
    if (failure != null) {
      throw failure;
    }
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
    } catch (IOException | RuntimeException e) {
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
    } catch (IOException | RuntimeException e) {
      return fail(e);
    }
  }

  private int fail(Exception cause) {
    failure =
        cause instanceof IOException io
            ? StreamfitException.reading(name, io)
            : (RuntimeException) cause;
    return avutil.AVERROR_EXIT;
  }

  @Override
  public void close() {
    avutil.av_free(context.buffer());
    avformat.avio_context_free(context);
    OPEN.remove(key.address());
    key.close();
    try {
      channel.close();
    } catch (IOException e) {
      // Everything that was wanted has been read.
    }
  }

  private static AvioInput of(Pointer key) {
    return Objects.requireNonNull(OPEN.get(key.address()));
  }

  private static final class Reader extends Read_packet_Pointer_BytePointer_int {
    @Override
    public int call(Pointer key, BytePointer into, int capacity) {
      return of(key).read(into, capacity);
    }
  }

  private static final class Seeker extends Seek_Pointer_long_int {
    @Override
    public long call(Pointer key, long offset, int whence) {
      return of(key).seek(offset, whence);
    }
  }
}
