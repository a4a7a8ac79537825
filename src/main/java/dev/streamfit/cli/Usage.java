package dev.streamfit.cli;

import dev.streamfit.io.StreamfitException;

/** Mistakes in a command line that its parser cannot see. */
public final class Usage {
  private Usage() {}

  public static StreamfitException error(String message) {
    return new StreamfitException(StreamfitException.Kind.USAGE, message);
  }
}
