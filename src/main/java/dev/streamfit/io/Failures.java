package dev.streamfit.io;

import dev.streamfit.io.StreamfitException.Kind;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the common exceptions, whose message is {@code subject: reason}. */
public final class Failures {
  private Failures() {}

  public static StreamfitException badInput(Object subject, String reason) {
    return badInput(subject, reason, null);
  }

  public static StreamfitException badInput(
      Object subject, String reason, @Nullable Throwable cause) {
    return new StreamfitException(Kind.BAD_INPUT, subject + ": " + reason, cause);
  }

  public static StreamfitException unsupported(Object subject, String reason) {
    return unsupported(subject, reason, null);
  }

  public static StreamfitException unsupported(
      Object subject, String reason, @Nullable Throwable cause) {
    return new StreamfitException(Kind.UNSUPPORTED, subject + ": " + reason, cause);
  }

  /** A mistake in what was asked for. The message is whole. */
  public static StreamfitException usage(String message) {
    return new StreamfitException(Kind.USAGE, message);
  }

  /** Parses what a user wrote. A rejection becomes a usage error, after {@code prefix}. */
  public static <T> T parse(String prefix, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new StreamfitException(Kind.USAGE, prefix + e.getMessage(), e);
    }
  }

  /** Also restores the thread's interrupt flag. */
  public static StreamfitException cancelled(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StreamfitException(Kind.CANCELLED, "interrupted", cause);
  }
}
