package dev.streamfit.media;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * Connects FFmpeg's custom I/O to Java. JavaCPP has only ten native slots per callback class, so
 * subclasses share static callbacks, which find their bridge by {@link #key}.
 */
public abstract class AvioBridge implements AutoCloseable {
  private static final Map<Long, AvioBridge> OPEN = new ConcurrentHashMap<>();

  /** The opaque pointer to give to {@code avio_alloc_context}. */
  protected final Pointer key = new BytePointer(1);

  private @Nullable RuntimeException failure;

  protected AvioBridge() {
    OPEN.put(key.address(), this);
  }

  protected static AvioBridge find(Pointer key) {
    return Objects.requireNonNull(OPEN.get(key.address()));
  }

  public abstract AVIOContext context();

  /** Keeps an exception, which cannot cross native frames, and returns the code for FFmpeg. */
  protected final int fail(RuntimeException cause) {
    failure = cause;
    return avutil.AVERROR_EXIT;
  }

  public final boolean hasFailed() {
    return failure != null;
  }

  /** Throws what a callback failed with, if one did. */
  public final void rethrow() {
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void close() {
    avutil.av_free(context().buffer());
    avformat.avio_context_free(context());
    OPEN.remove(key.address());
    key.close();
  }
}
