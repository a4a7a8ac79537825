package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.sample.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder with the built-in sample, for a proxy that was given no origin. */
final class SampleOrigin implements AutoCloseable {
  static final String PATH = "/sample.mp4";

  private final Path folder;

  SampleOrigin() {
    try {
      folder = Files.createTempDirectory("streamfit-sample-");
    } catch (IOException e) {
      throw StreamfitException.writing(System.getProperty("java.io.tmpdir"), e);
    }
    Sample.copyTo(file());
  }

  private Path file() {
    return folder.resolve(PATH.substring(1));
  }

  Mount mount() {
    return Mount.folder("/", folder);
  }

  @Override
  public void close() {
    file().toFile().delete();
    folder.toFile().delete();
  }
}
