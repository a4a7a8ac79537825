package dev.streamfit.proxy.source;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.Urls;
import dev.streamfit.packaging.text.SidecarName;
import dev.streamfit.packaging.text.SubtitleFile;
import dev.streamfit.packaging.text.TextTrack;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.proxy.request.RequestContext;
import java.nio.file.Path;
import java.util.List;

/** The subtitle files beside the film that a request's path lies inside. */
public record Sidecars(RequestContext context) {
  /** Chosen: most files come whole in this, and one that is too large costs no more. */
  private static final ByteRange USUAL_FILE = new ByteRange(0, 400_000);

  /** The film's own name. */
  String film() {
    String path = context.request().parentPath();
    return Urls.decode(path.substring(path.lastIndexOf('/') + 1));
  }

  /** The target for a path from the film's folder, with the film's query. */
  String target(String path) {
    String film = context.request().parentPath();
    String escaped = Urls.escape(path.replace("%", "%25").replace("?", "%3F"));
    return Urls.withParameters(
        film.substring(0, film.lastIndexOf('/') + 1) + escaped, context.request().originQuery());
  }

  public List<TextTrack> list(PlainFile file) {
    String film = context.request().parentPath();
    Mount mount = context.node().origins.mountOf(film);
    Path folder = mount.folder();
    List<String> paths =
        folder == null
            ? GuessedSidecars.find(context, this, file)
            : new FolderSidecars(folder).find(Urls.decode(film.substring(mount.prefix().length())));
    return paths.stream().map(this::describe).toList();
  }

  public TextTrack describe(String path) {
    return SidecarName.describe(path, film());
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
    return Request.parse(target(path)).name();
  }
}
