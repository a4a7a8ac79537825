package dev.streamfit.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Creates and lists folders, with failures that name the folder. */
public final class Folders {
  private Folders() {}

  /** Creates the folder and its parents, unless it exists or is a link to one that does. */
  public static Path create(Path folder) {
    try {
      return Files.isDirectory(folder) ? folder : Files.createDirectories(folder);
    } catch (IOException e) {
      throw StreamfitException.writing(folder.toString(), e);
    }
  }

  /** The folder's entries in order of name, without hidden ones. */
  public static List<Path> listVisible(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> !file.toFile().getName().startsWith(".")).sorted().toList();
    } catch (IOException e) {
      throw StreamfitException.reading(folder.toString(), e);
    }
  }
}
