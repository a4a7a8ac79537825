package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.HttpFailure;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The folder origins as one tree, in which the prefixes that lead to them are folders too. Paths
 * are the proxy's own: percent-encoded, and with a slash at the end.
 */
public final class FolderTree {
  private final Origins origins;
  private final List<String> prefixes;

  /**
   * A file or a folder.
   *
   * @param name percent-encoded
   */
  public record Entry(String name, boolean folder, long sizeBytes) {}

  FolderTree(Origins origins, List<Mount> mounts) {
    this.origins = origins;
    prefixes =
        mounts.stream()
            .filter(mount -> mount.folder() != null)
            .map(Mount::prefix)
            .sorted()
            .toList();
  }

  /** Whether a path is the tree's to answer for, and not a server's. It need not exist. */
  public boolean covers(String path) {
    return origins
        .findMount(path)
        .map(mount -> mount.folder() != null)
        .orElseGet(() -> isTop(path));
  }

  /** Whether a path is a folder origin's prefix, or on the way to one. */
  public boolean isTop(String path) {
    return prefixes.stream().anyMatch(prefix -> prefix.startsWith(path));
  }

  /** Where to start looking; empty without a folder origin. */
  public Optional<String> entrance() {
    return covers("/") ? Optional.of("/") : prefixes.stream().findFirst();
  }

  public boolean isFolder(String path) {
    return covers(path) && (isTop(path) || directory(path) != null);
  }

  private @Nullable Path root(String path) {
    return origins.findMount(path).map(Mount::folder).orElse(null);
  }

  private @Nullable Path directory(String path) {
    Path root = root(path);
    Path found =
        root == null
            ? null
            : FolderOrigin.find(root, path.substring(origins.mountOf(path).prefix().length()));
    return found != null && Files.isDirectory(found) ? found : null;
  }

  /** What a folder holds and would serve, in no order. */
  public List<Entry> list(String path) {
    if (!isFolder(path)) {
      throw new HttpFailure(404, FileNames.text(path) + ": not found");
    }
    Map<String, Entry> entries = new HashMap<>();
    Path root = root(path);
    Path directory = directory(path);
    if (root != null && directory != null) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
        files.forEach(
            file -> entry(root, file).ifPresent(found -> entries.put(found.name(), found)));
      } catch (IOException | DirectoryIteratorException e) {
        throw new HttpFailure(403, FileNames.text(path) + ": the folder cannot be read");
      }
    }
    for (String prefix : prefixes) {
      if (prefix.startsWith(path) && !prefix.equals(path)) {
        String name = prefix.substring(path.length(), prefix.indexOf('/', path.length()));
        entries.put(name, new Entry(name, true, 0));
      }
    }
    return entries.values().stream()
        .filter(entry -> !entry.folder() || covers(path + entry.name() + "/"))
        .toList();
  }

  private static Optional<Entry> entry(Path root, Path file) {
    String name = FileNames.of(file);
    Path real = name.startsWith(".") ? null : FolderOrigin.realPathInside(root, file);
    if (real == null) {
      return Optional.empty();
    }
    try {
      BasicFileAttributes found = Files.readAttributes(real, BasicFileAttributes.class);
      return found.isOther()
          ? Optional.empty()
          : Optional.of(new Entry(name, found.isDirectory(), found.size()));
    } catch (IOException removedMeanwhile) {
      return Optional.empty();
    }
  }
}
