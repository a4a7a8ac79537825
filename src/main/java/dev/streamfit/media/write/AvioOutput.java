package dev.streamfit.media.write;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.AvioBridge;
import java.io.IOException;
import java.io.OutputStream;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.Write_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Hands what FFmpeg writes to a stream, which it leaves open. */
final class AvioOutput extends AvioBridge {
  private static final int BUFFER_BYTES = 32 * 1024;

  private static final Sender SENDER = new Sender().retainReference();

  private final String name;
  private final OutputStream stream;
  private final byte[] chunk = new byte[BUFFER_BYTES];

  private final AVIOContext context;

  AvioOutput(String name, OutputStream stream) {
    this.name = name;
    this.stream = stream;
    BytePointer buffer = new BytePointer(avutil.av_malloc(BUFFER_BYTES));
    context = avformat.avio_alloc_context(buffer, BUFFER_BYTES, 1, key, null, SENDER, null);
  }

  @Override
  public AVIOContext context() {
    return context;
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
      return fail(StreamfitException.writing(name, e));
    } catch (RuntimeException e) {
      return fail(e);
    }
  }

  private static final class Sender extends Write_packet_Pointer_BytePointer_int {
    @Override
    public int call(Pointer key, BytePointer bytes, int count) {
      return ((AvioOutput) find(key)).send(bytes, count);
    }
  }
}
