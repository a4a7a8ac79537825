package dev.streamfit.transcode.batch;

import dev.streamfit.io.Folders;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.io.VideoNames;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Several videos, each with its own output in one folder.
 *
 * @param skipped the entries of input folders that are not videos, to judge by their names
 */
public record Batch(List<Item> items, List<Path> skipped) {

  public record Item(Path input, Path output) {}

  /**
   * Takes each named file and the videos directly in each named folder, and creates the output
   * folder.
   */
  public static Batch of(List<Path> named, Path folder, String extension) {
    Set<Path> inputs = new LinkedHashSet<>();
    List<Path> skipped = new ArrayList<>();
    for (Path path : named) {
      if (!Files.isDirectory(path)) {
        inputs.add(path);
        continue;
      }
      for (Path file : Folders.listVisible(path)) {
        boolean video = Files.isRegularFile(file) && VideoNames.isVideoExtension(extension(file));
        (video ? inputs : skipped).add(file);
      }
    }
    if (inputs.isEmpty()) {
      throw new StreamfitException(Kind.NOT_FOUND, named.get(0) + ": has no video files");
    }
    List<Item> items = new ArrayList<>();
    // Some file systems ignore case, so names must differ by more.
    Set<String> taken = new HashSet<>();
    for (Path input : inputs) {
      String name = stem(input);
      for (int suffix = 2; !taken.add(name.toLowerCase(Locale.ROOT)); suffix++) {
        name = stem(input) + "-" + suffix;
      }
      items.add(new Item(input, folder.resolve(name + "." + extension)));
    }
    Folders.create(folder);
    return new Batch(items, skipped);
  }

  /** Whether an output is a folder, or could become one without being mistaken for a video. */
  public static boolean canBeFolder(String output) {
    Path path = Path.of(output);
    boolean namedAsVideo =
        !output.endsWith("/")
            && List.of("mp4", "m4v", "mov", "mkv", "ts").contains(extension(path));
    return Files.isDirectory(path) || !(namedAsVideo || Files.isRegularFile(path));
  }

  /**
   * Runs every item and counts the failures. Only a usage error, which all would repeat, stops it.
   */
  public int run(Consumer<Item> transcode, BiConsumer<Item, RuntimeException> onFailure) {
    int failures = 0;
    for (Item item : items) {
      try {
        transcode.accept(item);
      } catch (RuntimeException e) {
        if (e instanceof StreamfitException known && known.kind() == Kind.USAGE) {
          throw e;
        }
        onFailure.accept(item, e);
        failures++;
      }
    }
    return failures;
  }

  private static String stem(Path file) {
    return file.toFile().getName().replaceFirst("(?s)(?<=.)\\.[^.]*\\z", "");
  }

  /** In lower case and without its dot; empty if there is none. */
  private static String extension(Path file) {
    String suffix = file.toFile().getName().substring(stem(file).length());
    return suffix.replace(".", "").toLowerCase(Locale.ROOT);
  }
}
