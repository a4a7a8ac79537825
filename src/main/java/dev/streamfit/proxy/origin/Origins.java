package dev.streamfit.proxy.origin;

import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The configured origins and linked hosts. Everything that the proxy fetches comes from here. */
public final class Origins implements AutoCloseable {
  /** What a linked host is sent. Any other header may carry a credential for the origin. */
  private static final Pattern HEADERS_FOR_LINKED_HOSTS =
      Pattern.compile(
          "(?i)Accept(-.*)?|User-Agent|Referer|Origin|Via|X-Forwarded-For|Range|If-.*|Cache-Control"
              + "|Content-Type|Access-Control-Request-.*|CMCD-.*|Sec-Fetch-.*|Cookie");

  private final List<Mount> mounts;
  private final LinkedHosts linkedHosts;
  private final OriginClient client;
  private final FolderTree folders;

  public Origins(List<Mount> mounts, LinkedHosts linkedHosts, OriginClient client) {
    this.mounts =
        mounts.stream()
            .sorted(Comparator.comparing((Mount mount) -> mount.prefix().length()).reversed())
            .toList();
    this.linkedHosts = linkedHosts;
    this.client = client;
    folders = new FolderTree(this, mounts);
  }

  public FolderTree folders() {
    return folders;
  }

  public Optional<Mount> findMount(String target) {
    return target.startsWith(LinkedHosts.PREFIX)
        ? linkedHosts.mountOf(target)
        : mounts.stream().filter(mount -> target.startsWith(mount.prefix())).findFirst();
  }

  public Mount mountOf(String target) {
    return findMount(target).orElseThrow(() -> new HttpFailure(404, "no origin serves this path"));
  }

  boolean serves(String target) {
    return !target.startsWith("//") && findMount(target).isPresent();
  }

  List<Mount> mountsAt(String server) {
    return mounts.stream().filter(mount -> mount.server().equals(server)).toList();
  }

  /** The origin's URL for one of the proxy's paths, with its query. */
  public String urlOf(String target) {
    Mount mount = mountOf(target);
    return mount.baseUrl() + target.substring(mount.prefix().length());
  }

  /** The proxy's path and query for a canonical URL. For any other, see {@link UrlMapper}. */
  Optional<String> targetOf(String url) {
    for (Mount mount : mounts) {
      if (url.startsWith(mount.baseUrl())) {
        String target = mount.prefix() + url.substring(mount.baseUrl().length());
        if (serves(target) && urlOf(target).equals(url)) {
          return Optional.of(target);
        }
      }
    }
    return linkedHosts.targetOf(url);
  }

  /** A URL without the parameters that repeat an origin's configured query. */
  String withoutSecrets(String url) {
    String rest = url;
    for (Mount mount : mounts) {
      rest = mount.secrets().withoutParameters(rest);
    }
    return rest;
  }

  /** Asks for one of the proxy's paths in a viewer's name. The caller closes the response. */
  public OriginResponse send(
      Viewer viewer, String method, String target, HeaderMap headers, byte[] body) {
    Request request = Request.parse(target);
    Mount mount = mountOf(request.path());
    try {
      Path folder = mount.folder();
      if (folder != null) {
        return FolderOrigin.send(
            folder, request.path().substring(mount.prefix().length()), method, headers);
      }
      String url = urlOf(request.originTarget());
      Function<HeaderMap, OriginResponse> server =
          sent -> client.send(mount, method, url, sent, body, viewer.demand());
      HeaderMap allowed = headersFor(mount, headers);
      OriginResponse response =
          mount.secrets().isEmpty()
              ? server.apply(allowed)
              : new SecretFilter(mount.secrets(), server).send(allowed);
      if (response.headers().contains(Headers.SET_COOKIE)) {
        UrlMapper links = new UrlMapper(this, viewer.address(), request.path());
        CookieScopes.mapToViewer(mount, viewer.address(), links, response.headers());
      }
      if (mount.linked()) {
        // Others may publish there, and their pages must not run as the origin's.
        response.headers().add(Headers.CONTENT_SECURITY_POLICY, "sandbox");
      }
      return response;
    } catch (IOException e) {
      throw HttpFailure.originFailed(e);
    }
  }

  private static HeaderMap headersFor(Mount mount, HeaderMap headers) {
    Predicate<HttpString> allowed =
        name -> !mount.linked() || HEADERS_FOR_LINKED_HOSTS.matcher(name.toString()).matches();
    HeaderMap sent = HeaderFields.copy(headers, new HeaderMap(), allowed);
    if (mount.linked()) {
      CookieScopes.keepOwn(mount, sent);
    }
    return sent;
  }

  @Override
  public void close() {
    client.close();
  }
}
