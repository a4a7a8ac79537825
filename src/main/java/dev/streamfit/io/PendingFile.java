package dev.streamfit.io;

import dev.streamfit.io.StreamfitException.Kind;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A file that appears whole or not at all. It is written beside its destination under a hidden
 * name, and removed if it is closed, or the JVM stops, before {@link #commit}.
 */
public final class PendingFile implements AutoCloseable {
  private static final Set<File> UNFINISHED = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> UNFINISHED.forEach(File::delete)));
  }

  private final Path destination;
  private final Path temporary;

  /** Starts a file that will replace {@code destination}, or the file that it links to. */
  public PendingFile(Path destination) {
    if (Files.exists(destination) && !Files.isRegularFile(destination)) {
      throw new StreamfitException(Kind.WRITE, destination + ": cannot write: not a regular file");
    }
    String name = PartialFiles.newName();
    try {
      this.destination = Files.exists(destination) ? destination.toRealPath() : destination;
      this.temporary = Files.createFile(this.destination.toAbsolutePath().resolveSibling(name));
    } catch (IOException e) {
      throw StreamfitException.writing(destination.toString(), e);
    }
    UNFINISHED.add(temporary.toFile());
  }

  /** Writes {@code text} as UTF-8, whole or not at all. */
  public static void write(Path destination, String text) {
    try (PendingFile file = new PendingFile(destination)) {
      Files.writeString(file.path(), text);
      file.commit();
    } catch (IOException e) {
      throw StreamfitException.writing(destination.toString(), e);
    }
  }

  /** Where to write. */
  public Path path() {
    return temporary;
  }

  /** Puts the finished file in its place. */
  public void commit() {
    try {
      try (FileChannel written = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
        written.force(false);
      }
      Files.move(temporary, destination, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw StreamfitException.writing(destination.toString(), e);
    }
  }

  @Override
  public void close() {
    // A failure to clean up must not hide the failure that led here.
    temporary.toFile().delete();
    UNFINISHED.remove(temporary.toFile());
  }
}
