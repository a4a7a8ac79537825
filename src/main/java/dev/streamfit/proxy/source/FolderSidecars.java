package dev.streamfit.proxy.source;

import dev.streamfit.packaging.text.SidecarName;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.origin.FileNames;
import dev.streamfit.proxy.origin.FolderTree;
import dev.streamfit.proxy.origin.FolderTree.Entry;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds a film's subtitle files in a folder origin. Like the origin, it sees nothing hidden or
 * outside.
 */
final class FolderSidecars {
  private static final Pattern SUBTITLE_FOLDER = Pattern.compile("(?i)subs?|subtitles?");

  private final FolderTree tree;
  private final String film;
  private final List<String> videos;

  private FolderSidecars(FolderTree tree, String film, List<Entry> beside) {
    this.tree = tree;
    this.film = FileNames.composed(film);
    videos =
        beside.stream()
            .filter(entry -> !entry.folder())
            .map(FolderSidecars::name)
            .filter(SidecarName::isVideo)
            .toList();
  }

  /** Their paths from the film's folder, as text and sorted. The folder is percent-encoded. */
  static List<String> find(FolderTree tree, String folder, String film) {
    List<Entry> beside = list(tree, folder);
    FolderSidecars search = new FolderSidecars(tree, film, beside);
    return beside.stream()
        .flatMap(entry -> search.besideFilm(folder, entry))
        .map(FileNames::text)
        .distinct()
        .sorted()
        .toList();
  }

  private Stream<String> besideFilm(String folder, Entry entry) {
    if (entry.folder() && SUBTITLE_FOLDER.matcher(entry.name()).matches()) {
      String subs = entry.name() + "/";
      return list(tree, folder + subs).stream()
          .flatMap(each -> inSubtitleFolder(folder + subs, each))
          .map(subs::concat);
    }
    return isSubtitles(entry) && belongs(entry) ? Stream.of(entry.name()) : Stream.empty();
  }

  /** Those named after the film, those in a folder that is, and all if there is no other film. */
  private Stream<String> inSubtitleFolder(String folder, Entry entry) {
    if (entry.folder() && name(entry).equalsIgnoreCase(SidecarName.stem(film))) {
      String own = entry.name() + "/";
      return list(tree, folder + own).stream()
          .filter(FolderSidecars::isSubtitles)
          .map(each -> own + each.name());
    }
    return isSubtitles(entry) && (videos.stream().allMatch(film::equals) || belongs(entry))
        ? Stream.of(entry.name())
        : Stream.empty();
  }

  private boolean belongs(Entry entry) {
    return SidecarName.belongsTo(name(entry), film, videos);
  }

  private static boolean isSubtitles(Entry entry) {
    return !entry.folder() && SidecarName.isSubtitles(entry.name());
  }

  private static String name(Entry entry) {
    return FileNames.composed(FileNames.text(entry.name()));
  }

  /** A film plays also where its folder cannot be listed. */
  private static List<Entry> list(FolderTree tree, String folder) {
    try {
      return tree.list(folder);
    } catch (HttpFailure unreadable) {
      return List.of();
    }
  }
}
