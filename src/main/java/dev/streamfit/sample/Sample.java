package dev.streamfit.sample;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;

/** The sample video in the jar. It ships as a file, because drawing it would delay start-up. */
public final class Sample {
  private Sample() {}

  public static void copyTo(Path file) {
    try (InputStream shipped = Sample.class.getResourceAsStream("sample.mp4")) {
      Files.copy(Objects.requireNonNull(shipped), file, StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException e) {
      throw StreamfitException.writing(file.toString(), e);
    }
  }

  public static Source source() {
    try (InputStream shipped = Sample.class.getResourceAsStream("sample.mp4")) {
      return Source.of("sample.mp4", Objects.requireNonNull(shipped).readAllBytes());
    } catch (IOException e) {
      throw StreamfitException.reading("the sample", e);
    }
  }
}
