package dev.streamfit.testing;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Keeps apart the JVMs that run test classes side by side. */
public final class Fork {
  private Fork() {}

  /** A folder under {@code target/NAME} that no other fork uses. It may not exist yet. */
  public static Path folder(String name) {
    return Path.of("target", name, System.getProperty("streamfit.fork", "alone")).toAbsolutePath();
  }

  /** Runs a step that changes what all forks share, such as an installation, in one at a time. */
  public static synchronized void inTurn(Runnable step) {
    try (FileChannel lock =
        FileChannel.open(
            Files.createDirectories(Path.of("target")).resolve("forks.lock"), CREATE, WRITE)) {
      lock.lock();
      step.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
