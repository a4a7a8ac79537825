package dev.streamfit.io;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** A failure whose message is one line for the user, naming the file and the cause. */
public final class StreamfitException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong, for callers that react differently to each. */
  public enum Kind {
    /** The request itself makes no sense. */
    USAGE,
    /** An input does not exist. */
    NOT_FOUND,
    /** The bytes of an input could not be fetched. */
    READ,
    /** An input is not what it should be, or is damaged. */
    BAD_INPUT,
    /** An input is valid, but of a kind or size that streamfit does not handle. */
    UNSUPPORTED,
    /** No candidate reaches the target. */
    UNREACHABLE_TARGET,
    /** An output could not be written. */
    WRITE,
    /** The caller stopped the work. */
    CANCELLED,
    /** FFmpeg, x264 or the machine failed on good input. */
    INTERNAL
  }

  private final Kind kind;

  public StreamfitException(Kind kind, String message) {
    this(kind, message, null);
  }

  public StreamfitException(Kind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** The failure to read {@code name}. */
  public static StreamfitException reading(String name, IOException cause) {
    Kind kind = cause instanceof NoSuchFileException ? Kind.NOT_FOUND : Kind.READ;
    return new StreamfitException(kind, name + ": " + reason(cause), cause);
  }

  /** The failure to write {@code name}. */
  public static StreamfitException writing(String name, IOException cause) {
    return new StreamfitException(Kind.WRITE, name + ": cannot write: " + reason(cause), cause);
  }

  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason =
        cause instanceof FileSystemException failure ? failure.getReason() : cause.getMessage();
    return reason == null ? cause.getClass().getSimpleName() : reason;
  }

  public Kind kind() {
    return kind;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
