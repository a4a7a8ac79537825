package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.PublicAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Maps the URLs in one of an origin's responses to the paths that its viewer must use. */
public final class UrlMapper {
  private static final String VIEWER = "http://proxy.invalid";

  private final Origins origins;
  private final PublicAddress address;
  private final Mount mount;
  private final String originPath;

  /** For the response to {@code target}. */
  public UrlMapper(Origins origins, PublicAddress address, String target) {
    this.origins = origins;
    this.address = address;
    mount = origins.mountOf(target);
    originPath = origins.urlOf(target).substring(mount.server().length());
  }

  /** The proxy's path and query for an absolute URL, if that is on an origin or a linked host. */
  public Optional<String> targetOf(String url) {
    String wanted = origins.withoutSecrets(Mount.canonical(url));
    int pathStart = Mount.pathStart(wanted);
    if (pathStart < 0) {
      return Optional.empty();
    }
    String server = wanted.substring(0, pathStart);
    String path = wanted.substring(pathStart);
    if (server.equals(mount.server())) {
      return origins.targetOf(
          server + (prefixEvidence(path) > 0 ? address.withoutPrefix(path) : path));
    }
    Optional<String> target = origins.targetOf(wanted);
    if (target.isPresent() || !address.isAt(server)) {
      return target;
    }
    // A redirect to the same path over TLS would lead in circles, so it stays the viewer's to
    // follow.
    boolean toTls = server.startsWith("https:") && address.scheme().equals("http");
    return ownTargetOf(path).filter(found -> !(toTls && isRequested(found)));
  }

  /**
   * For a URL on the proxy's own host. The origin either put that host before one of its own paths,
   * going by the forwarding headers, or has been told the proxy's public URL.
   */
  private Optional<String> ownTargetOf(String path) {
    boolean underPrefix = address.prefix().isEmpty() || address.hasPrefixOf(path);
    if (!underPrefix && !isNearby(path)) {
      // The rest of the site, such as its login or its key server.
      return Optional.empty();
    }
    String bare = prefixEvidence(path) >= 0 ? address.withoutPrefix(path) : path;
    return origins
        .targetOf(mount.server() + bare)
        .or(() -> Optional.of(bare).filter(unused -> underPrefix).filter(origins::serves));
  }

  /**
   * An origin may or may not put {@code X-Forwarded-Prefix} before its paths. This is positive if a
   * path is nearer to the one asked for once the prefix is taken off, and negative if it is
   * further.
   */
  private int prefixEvidence(String path) {
    return address.hasPrefixOf(path)
        ? sharedFolders(address.withoutPrefix(path)) - sharedFolders(path)
        : 0;
  }

  /** Whether a path is in the same top folder as the one asked for, or both are in none. */
  private boolean isNearby(String path) {
    return sharedFolders(path) > 1
        || Stream.of(path, originPath).allMatch(each -> each.matches("/[^/?]*(\\?.*)?"));
  }

  private boolean isRequested(String target) {
    String url = Urls.withoutQuery(origins.urlOf(target));
    return url.equals(mount.server() + Urls.withoutQuery(originPath));
  }

  private int sharedFolders(String path) {
    int differs = Arrays.mismatch(path.toCharArray(), originPath.toCharArray());
    String shared = differs < 0 ? path : path.substring(0, differs);
    return (int) shared.chars().filter(letter -> letter == '/').count();
  }

  /** What a reference in the origin's document at {@code base} must become in the proxy's copy. */
  public String relink(String base, String reference) {
    if (reference.startsWith("{$")) {
      return reference;
    }
    Optional<String> here = targetOf(base);
    String url = Urls.resolve(base, reference);
    Optional<String> target = targetOf(url).map(found -> address.prefix() + found);
    if (here.isEmpty()) {
      return origins.withoutSecrets(reference);
    }
    String unchanged = Urls.resolve(VIEWER + address.prefix() + here.get(), reference);
    if (target.isPresent()) {
      // A variable's braces have been escaped on the way, and the player must still see them.
      return unchanged.equals(VIEWER + target.get())
          ? reference
          : target.get().replaceAll("%7B(\\$[\\w-]+)%7D", "{$1}");
    }
    return origins.withoutSecrets(
        unchanged.startsWith(VIEWER) && mount.folder() == null ? url : reference);
  }

  /** The proxy's paths that correspond to a cookie's path at the origin. */
  List<String> cookiePaths(String path) {
    String own = prefixEvidence(path + "/") >= 0 ? address.withoutPrefix(path) : path;
    String folder = own.endsWith("/") ? own : own + "/";
    List<String> paths = new ArrayList<>();
    for (Mount each : mount.linked() ? List.of(mount) : origins.mountsAt(mount.server())) {
      if (own.startsWith(each.basePath())) {
        paths.add(address.prefix() + each.prefix() + own.substring(each.basePath().length()));
      } else if (each.basePath().startsWith(folder)) {
        paths.add(address.prefix() + each.prefix());
      }
    }
    return paths.stream().distinct().toList();
  }
}
