package dev.streamfit.media.write;

import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.Write_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** Hands what FFmpeg writes to a stream, which it leaves open. */
final class AvioOutput implements AutoCloseable {
  private static final int BUFFER_BYTES = 32 * 1024;

  // JavaCPP has only ten native slots per callback class, so one callback serves every bridge.
  private static final Map<Long, AvioOutput> OPEN = new ConcurrentHashMap<>();
  private static final Sender SENDER = new Sender().retainReference();

  private final String name;
  private final OutputStream stream;
  private final byte[] chunk = new byte[BUFFER_BYTES];
  private final BytePointer key = new BytePointer(1);
  private final AVIOContext context;
  private @Nullable RuntimeException failure;

  AvioOutput(String name, OutputStream stream) {
    this.name = name;
    this.stream = stream;
    OPEN.put(key.address(), this);
    BytePointer buffer = new BytePointer(avutil.av_malloc(BUFFER_BYTES));
    context = avformat.avio_alloc_context(buffer, BUFFER_BYTES, 1, key, null, SENDER, null);
  }

  AVIOContext context() {
    return context;
  }

  /**
   * Throws what the stream threw inside the callback, where it could not cross the native frames.
   */
  void rethrow() {
    if (failure != null) {
      throw failure;
    }
  }

  private int send(BytePointer bytes, int count) {
    try {
      for (int sent = 0; sent < count; sent += chunk.length) {
        int length = Math.min(chunk.length, count - sent);
        bytes.position(sent).get(chunk, 0, length);
        stream.write(chunk, 0, length);
      }
      stream.flush();
      return count;
    } catch (IOException e) {
      failure = StreamfitException.writing(name, e);
    } catch (RuntimeException e) {
      failure = e;
    }
    return avutil.AVERROR_EXIT;
  }

  @Override
  public void close() {
    avutil.av_free(context.buffer());
    avformat.avio_context_free(context);
    OPEN.remove(key.address());
    key.close();
  }

  private static final class Sender extends Write_packet_Pointer_BytePointer_int {
    @Override
    public int call(Pointer key, BytePointer bytes, int count) {
      return Objects.requireNonNull(OPEN.get(key.address())).send(bytes, count);
    }
  }
}
