package dev.streamfit.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Run;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A streamfit in a process of its own. */
final class Launched implements AutoCloseable {
  private final Path out;
  private final Path err;
  private final Process process;

  Launched(ProcessBuilder builder, Path logFolder) throws IOException {
    out = Files.createTempFile(logFolder, "out", ".log");
    err = Files.createTempFile(logFolder, "err", ".log");
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  Run finished() {
    Rig.await("the command's end", () -> !process.isAlive());
    return new Run(process.exitValue(), textOf(out), errors());
  }

  /** The line of JSON that a server prints once it listens. */
  String announcement() {
    Rig.await("the server's address", () -> !process.isAlive() || textOf(out).endsWith("\n"));
    assertThat(process.isAlive()).as(errors()).isTrue();
    return textOf(out);
  }

  /** The announced URL under a key, with no slash at its end. */
  String address(String key) throws IOException {
    return Release.JSON.readTree(announcement()).required(key).asText().replaceFirst("/$", "");
  }

  String errors() {
    return textOf(err);
  }

  /** Empty while the file is missing. */
  static String textOf(Path file) {
    try {
      return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroy();
    try {
      finished();
    } finally {
      process.destroyForcibly();
    }
  }
}
