package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.sample.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary folder with the built-in sample, for a proxy that was given no origin. */
record SampleOrigin(Path folder) implements AutoCloseable {
  static final String PATH = "/sample.mp4";

  static SampleOrigin create() {
    try {
      Path folder = Files.createTempDirectory("streamfit-sample-");
      Sample.copyTo(folder.resolve(PATH.substring(1)));
      return new SampleOrigin(folder);
    } catch (IOException e) {
      throw StreamfitException.writing(System.getProperty("java.io.tmpdir"), e);
    }
  }

  Mount mount() {
    return Mount.folder("/", folder);
  }

  @Override
  public void close() {
    FileUtils.deleteQuietly(folder.toFile());
  }
}
