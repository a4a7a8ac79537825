package dev.streamfit.proxy.source;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.text.SidecarName;
import dev.streamfit.packaging.text.SubtitleFile;
import dev.streamfit.packaging.text.TextTrack;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.FileNames;
import dev.streamfit.proxy.request.RequestContext;
import java.util.List;

/** The subtitle files beside the film that a request's path lies inside. */
public record Sidecars(RequestContext context) {
  /** Chosen: most files come whole in this, and one that is too large costs no more. */
  private static final ByteRange USUAL_FILE = new ByteRange(0, 400_000);

  /** The film's own name. */
  String film() {
    return FileNames.text(encodedFilm());
  }

  private String encodedFilm() {
    String path = context.request().parentPath();
    return path.substring(path.lastIndexOf('/') + 1);
  }

  private String folder() {
    String path = context.request().parentPath();
    return path.substring(0, path.lastIndexOf('/') + 1);
  }

  private boolean isInFolderOrigin() {
    return context.node().origins.folders().covers(folder());
  }

  /** The target for a path from the film's folder, with the film's query. */
  String target(String path) {
    // A folder origin finds a name in any spelling. A server needs the film's own bytes.
    String stem = SidecarName.stem(encodedFilm());
    String stemText = FileNames.text(stem);
    String encoded =
        !isInFolderOrigin() && path.startsWith(stemText)
            ? stem + escape(path.substring(stemText.length()))
            : escape(path);
    return Urls.withParameters(folder() + encoded, context.request().originQuery());
  }

  private static String escape(String path) {
    return Urls.escape(path.replace("%", "%25").replace("?", "%3F"));
  }

  public List<TextTrack> list(PlainFile file) {
    List<String> paths =
        isInFolderOrigin()
            ? FolderSidecars.find(context.node().origins.folders(), folder(), film())
            : GuessedSidecars.find(context, this, file);
    return paths.stream().map(this::describe).toList();
  }

  public TextTrack describe(String path) {
    return SidecarName.describe(FileNames.composed(path), FileNames.composed(film()));
  }

  /** Fetches one in the viewer's name, unless it is too large. */
  public FetchedResource fetch(String path) {
    RequestContext guarded = context.with(context.viewer().guardedAgainstEndless());
    FetchedResource start = guarded.fetch(target(path), USUAL_FILE);
    SubtitleFile.checkSize(name(path), start.totalBytes());
    boolean whole = start.totalBytes() >= 0 && start.totalBytes() <= USUAL_FILE.length();
    return whole
        ? start
        : guarded.fetch(target(path), new ByteRange(0, SubtitleFile.MAX_BYTES + 1));
  }

  /** What messages call one. */
  public String name(String path) {
    return FileNames.text(Request.parse(target(path)).path());
  }
}
