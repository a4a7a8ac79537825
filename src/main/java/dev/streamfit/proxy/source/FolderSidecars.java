package dev.streamfit.proxy.source;

import dev.streamfit.packaging.text.SidecarName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds a film's subtitle files in a folder origin. Like the origin, it sees nothing hidden or
 * outside.
 */
record FolderSidecars(Path root) {
  private static final Pattern SUBTITLE_FOLDER = Pattern.compile("(?i)subs?|subtitles?");

  /** Their paths from the film's folder, sorted. The film's own path counts from the root. */
  List<String> find(String filmPath) {
    String folder = filmPath.substring(0, filmPath.lastIndexOf('/') + 1);
    String film = filmPath.substring(folder.length());
    List<String> names = list(folder);
    List<String> videos = names.stream().filter(SidecarName::isVideo).toList();
    List<String> found = new ArrayList<>();
    for (String name : names) {
      if (SidecarName.isSubtitles(name) && SidecarName.belongsTo(name, film, videos)) {
        found.add(name);
      } else if (SUBTITLE_FOLDER.matcher(name).matches()) {
        inSubtitleFolder(folder + name, film, videos).forEach(path -> found.add(name + "/" + path));
      }
    }
    return found.stream()
        .filter(path -> inside(folder + path).filter(Files::isRegularFile).isPresent())
        .toList();
  }

  /** Those named after the film, those in a folder that is, and all if there is no other film. */
  private List<String> inSubtitleFolder(String folder, String film, List<String> videos) {
    List<String> found = new ArrayList<>();
    for (String name : list(folder)) {
      if (name.equalsIgnoreCase(SidecarName.stem(film))) {
        list(folder + "/" + name).stream()
            .filter(SidecarName::isSubtitles)
            .forEach(each -> found.add(name + "/" + each));
      } else if (SidecarName.isSubtitles(name)
          && (videos.stream().allMatch(film::equals)
              || SidecarName.belongsTo(name, film, videos))) {
        found.add(name);
      }
    }
    return found;
  }

  private List<String> list(String folder) {
    String[] names = inside(folder).map(path -> path.toFile().list()).orElse(new String[0]);
    return Stream.of(names).filter(name -> !name.startsWith(".")).sorted().toList();
  }

  private Optional<Path> inside(String path) {
    try {
      return Optional.of(root.resolve(path).toRealPath()).filter(real -> real.startsWith(root));
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }
}
