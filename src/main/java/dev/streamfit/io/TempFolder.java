package dev.streamfit.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.io.FileUtils;

/** A private folder of temporary files, deleted when it is closed or the JVM stops. */
public final class TempFolder implements AutoCloseable {
  private static final Set<TempFolder> OPEN = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(TempFolder::close)));
  }

  private final Path path;

  public TempFolder() {
    try {
      path = Files.createTempDirectory("streamfit-");
    } catch (IOException e) {
      throw StreamfitException.writing(System.getProperty("java.io.tmpdir"), e);
    }
    OPEN.add(this);
  }

  public Path path() {
    return path;
  }

  public Path file(String name) {
    return path.resolve(name);
  }

  @Override
  public void close() {
    // A failure to clean up must not hide the result, or the failure that led here.
    FileUtils.deleteQuietly(path.toFile());
    OPEN.remove(this);
  }
}
