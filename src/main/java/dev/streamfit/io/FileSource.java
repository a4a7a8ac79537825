package dev.streamfit.io;

import java.io.FileInputStream;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A source in the file system. */
record FileSource(String name, Path file) implements Source {

  @Override
  public ReadableByteChannel open() throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("is a folder, not a video file");
    }
    if (access() == Access.ONCE) {
      return Source.of(name(), new FileInputStream(file.toFile())).open();
    }
    return Files.newByteChannel(file);
  }

  @Override
  public Access access() {
    return Files.exists(file) && !Files.isRegularFile(file) ? Access.ONCE : Access.LOCAL;
  }
}
