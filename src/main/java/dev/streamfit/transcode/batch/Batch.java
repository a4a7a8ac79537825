package dev.streamfit.transcode.batch;

import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Several videos, each with its place in an output folder. */
public record Batch(List<Item> items, List<Path> skipped) {
  private static final Set<String> VIDEO_EXTENSIONS =
      Set.of(
          ("mp4 m4v mov qt mkv mk3d webm avi divx flv f4v ts m2ts mts m2t tp trp mpg mpeg mpe mpv m1v m2v vob "
                  + "mod tod vro wmv asf wtv dvr-ms 3gp 3g2 ogv ogm mxf dv rm rmvb nut y4m ivf obu h264 264 avc h265 265 hevc mjpeg gif")
              .split(" "));

  public record Item(Path input, Path output) {}

  /** Takes each named file, and the videos directly inside each named folder. */
  public static Batch of(List<Path> named, Path folder, String extension) {
    Set<Path> inputs = new LinkedHashSet<>();
    List<Path> skipped = new ArrayList<>();
    for (Path path : named) {
      if (!Files.isDirectory(path)) {
        inputs.add(path);
        continue;
      }
      for (Path file : visibleIn(path)) {
        boolean video = Files.isRegularFile(file) && VIDEO_EXTENSIONS.contains(extension(file));
        (video ? inputs : skipped).add(file);
      }
    }
    if (inputs.isEmpty()) {
      throw new StreamfitException(
          StreamfitException.Kind.NOT_FOUND, named.get(0) + ": has no video files");
    }
    List<Item> items = new ArrayList<>();
    // Some file systems ignore case, so names must differ by more.
    Set<String> taken = new HashSet<>();
    for (Path input : inputs) {
      String name = stem(input);
      for (int tries = 1; !taken.add(name.toLowerCase(Locale.ROOT)); tries++) {
        name = stem(input) + "-" + (tries + 1);
      }
      items.add(new Item(input, folder.resolve(name + "." + extension)));
    }
    return new Batch(items, skipped);
  }

  private static List<Path> visibleIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> !name(file).startsWith(".")).sorted().toList();
    } catch (IOException e) {
      throw StreamfitException.reading(folder.toString(), e);
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }

  private static String stem(Path file) {
    int dot = name(file).lastIndexOf('.');
    return dot <= 0 ? name(file) : name(file).substring(0, dot);
  }

  /** In lower case and without its dot; empty if there is none. */
  public static String extension(Path file) {
    return name(file)
        .substring(Math.min(name(file).length(), stem(file).length() + 1))
        .toLowerCase(Locale.ROOT);
  }
}
