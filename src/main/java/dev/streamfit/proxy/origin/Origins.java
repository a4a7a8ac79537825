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

/**
 * The configured origins and linked hosts. Every byte that the proxy fetches comes through here,
 * and from nowhere else.
 */
public final class Origins implements AutoCloseable {
  /** What a linked host is sent. Any other header may carry a credential for the origin. */
  private static final Pattern HEADERS_FOR_LINKED_HOSTS =
      Pattern.compile(
          "(?i)Accept(-.*)?|User-Agent|Referer|Origin|Via|X-Forwarded-For|Range|If-.*|Cache-Control"
              + "|Content-Type|Access-Control-Request-.*|CMCD-.*|Sec-Fetch-.*|Cookie");

  private final List<Mount> mounts;
  private final LinkedHosts linkedHosts;
  private final OriginClient client;

  public Origins(List<Mount> mounts, LinkedHosts linkedHosts, OriginClient servers) {
    this.mounts =
        mounts.stream()
            .sorted(Comparator.comparing((Mount mount) -> mount.prefix().length()).reversed())
            .toList();
    this.linkedHosts = linkedHosts;
    this.client = servers;
  }

  private Optional<Mount> findMount(String target) {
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

  /**
   * The proxy's path and query for a canonical URL. {@link UrlMapper} takes URLs as origins write
   * them.
   */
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

  /** A URL without what it repeats of the origins' configured queries. */
  String withoutSecrets(String url) {
    String rest = url;
    for (Mount mount : mounts) {
      rest = mount.secrets().withoutParameters(rest);
    }
    return rest;
  }

  /** Asks for one of the proxy's paths in a viewer's name. The caller closes the answer. */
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
      Function<HeaderMap, OriginResponse> server =
          sent ->
              client.send(
                  mount, method, urlOf(request.originTarget()), sent, body, viewer.demand());
      OriginResponse answer =
          mount.secrets().isEmpty()
              ? server.apply(headersFor(mount, headers))
              : new SecretFilter(mount.secrets(), server).send(headersFor(mount, headers));
      if (answer.headers().contains(Headers.SET_COOKIE)) {
        CookieScopes.mapToViewer(
            mount,
            viewer.address(),
            new UrlMapper(this, viewer.address(), request.path()),
            answer.headers());
      }
      if (mount.linked()) {
        // Others may publish there, and their pages must not run as the origin's.
        answer.headers().add(Headers.CONTENT_SECURITY_POLICY, "sandbox");
      }
      return answer;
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
