package dev.streamfit.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The pages, scripts and models that ship with streamfit. */
public final class BundledResources {
  private BundledResources() {}

  /** A resource's text, by a path that is absolute or starts at a class's package. */
  public static String text(Class<?> near, String path) {
    try (InputStream in = Objects.requireNonNull(near.getResourceAsStream(path), path)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
