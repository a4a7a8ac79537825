package dev.streamfit.proxy.origin;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.Freshness;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ProxyLimits;
import dev.streamfit.proxy.http.Request;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fetches what is to be adapted, always in a viewer's name. The cache is keyed by the digests that
 * come from here, so it holds nothing for a viewer whom the origin refuses.
 */
public final class Fetcher {
  private static final int MAX_REDIRECTS = 5;
  private static final int MAX_KEPT_BODY_BYTES = 65_536;
  private static final int ENTRY_OVERHEAD_BYTES = 1500;
  private static final long MEMORY_BYTES = 32_000_000;
  private static final List<HttpString> KEPT_ON_304 =
      List.of(Headers.ETAG, Headers.LAST_MODIFIED, Headers.CONTENT_TYPE);

  private final Origins origins;
  private final Cache<String, StoredResponse> responses =
      Caffeine.newBuilder()
          .maximumWeight(MEMORY_BYTES)
          .weigher(
              (String key, StoredResponse memo) ->
                  key.length() + ENTRY_OVERHEAD_BYTES + memo.keptBytes())
          .executor(Runnable::run)
          .build();

  /** What is remembered of an answer. Only small bodies are. */
  private record StoredResponse(
      String target,
      String digest,
      HeaderMap headers,
      Freshness freshness,
      long totalBytes,
      boolean ranged,
      @Nullable ByteBuffer body) {
    int keptBytes() {
      return body == null ? 0 : body.capacity();
    }

    StoredResponse toRemember() {
      HeaderMap kept = new HeaderMap();
      Viewer.copyEndToEnd(headers, kept);
      kept.remove(Headers.SET_COOKIE);
      return new StoredResponse(
          target,
          digest,
          kept,
          freshness,
          totalBytes,
          ranged,
          keptBytes() > MAX_KEPT_BODY_BYTES ? null : body);
    }
  }

  /** An answer, and where it was found after redirects. */
  record Opened(String target, OriginResponse answer) {}

  public Fetcher(Origins origins) {
    this.origins = origins;
  }

  /** Fetches a resource, unless the origin's freshness or validators make that needless. */
  public FetchedResource fetch(Viewer viewer, String target, @Nullable ByteRange range) {
    String sharedKey = sharedKey(viewer, target, range);
    String ownKey = ownKey(viewer, target, range);
    StoredResponse own = responses.getIfPresent(ownKey);
    if (own != null && own.freshness().isFresh() && !viewer.mayHaveCredentials()) {
      return fetched(viewer, target, range, own, false);
    }
    boolean earnedCookies = !viewer.cookies().isEmpty();
    StoredResponse memo =
        download(viewer, target, range, own == null ? responses.getIfPresent(sharedKey) : own);
    if (memo.freshness().storable()) {
      StoredResponse remembered = memo.toRemember();
      // The key does not cover those, so it would vouch for the same viewer without them.
      if (!earnedCookies) {
        responses.put(ownKey, remembered);
      }
      // Only a strong tag proves that another viewer would be sent the same bytes.
      if (Objects.toString(memo.headers().getFirst(Headers.ETAG), "").startsWith("\"")
          && memo.target().equals(target)) {
        responses.put(sharedKey, remembered);
      }
    } else {
      responses.invalidateAll(List.of(ownKey, sharedKey));
    }
    return fetched(viewer, target, range, memo, true);
  }

  /** The remembered CORS headers are right only for the page that they were sent to. */
  private static String sharedKey(Viewer viewer, String target, @Nullable ByteRange range) {
    return target + " " + range + " " + viewer.valuesOf(Headers.ORIGIN);
  }

  private static String ownKey(Viewer viewer, String target, @Nullable ByteRange range) {
    return target + " " + range + "\n" + viewer.identity();
  }

  /** Fetches a manifest anew: a live one can change faster than its validators. */
  public FetchedResource fetchManifest(Viewer viewer, String target) {
    HeaderMap headers = viewer.fetchHeaders().put(Headers.ACCEPT_ENCODING, "gzip");
    Opened opened = open(viewer, target, headers);
    return fetched(
        viewer,
        target,
        null,
        read(viewer.guardedAgainstEndless(), target, opened, null, ProxyLimits.MANIFEST_BYTES),
        true);
  }

  private FetchedResource fetched(
      Viewer viewer, String target, @Nullable ByteRange range, StoredResponse memo, boolean asked) {
    AtomicReference<@Nullable ByteBuffer> body = new AtomicReference<>(memo.body());
    Supplier<byte[]> content =
        () -> {
          if (body.get() == null) {
            StoredResponse again = download(viewer, target, range, null);
            if (!again.digest().equals(memo.digest())) {
              responses.invalidateAll(
                  List.of(sharedKey(viewer, target, range), ownKey(viewer, target, range)));
              throw new HttpFailure(
                  502, Request.parse(target).name() + ": changed at the origin; ask again");
            }
            body.set(again.body());
          }
          return Objects.requireNonNull(body.get()).array();
        };
    return new FetchedResource(
        memo.target(),
        memo.digest(),
        memo.headers(),
        memo.freshness(),
        memo.totalBytes(),
        memo.ranged(),
        asked,
        content);
  }

  private StoredResponse download(
      Viewer viewer, String target, @Nullable ByteRange range, @Nullable StoredResponse known) {
    HeaderMap headers = viewer.fetchHeaders();
    if (range != null) {
      headers.put(Headers.RANGE, "bytes=" + range);
    }
    // The validators of a redirect's end say nothing about where it leads now.
    if (known != null && known.target().equals(target)) {
      boolean tagged = known.headers().contains(Headers.ETAG);
      headers.put(
          tagged ? Headers.IF_NONE_MATCH : Headers.IF_MODIFIED_SINCE,
          known.headers().getFirst(tagged ? Headers.ETAG : Headers.LAST_MODIFIED));
    }
    Opened opened = open(viewer, target, headers);
    if (opened.answer().status() == 304 && known != null) {
      opened.answer().close();
      return revalidated(known, opened.answer());
    }
    return read(viewer, target, opened, range, ProxyLimits.SEGMENT_BYTES);
  }

  private StoredResponse read(
      Viewer viewer, String target, Opened opened, @Nullable ByteRange range, int limitBytes) {
    try (OriginResponse answer = opened.answer()) {
      String name = Request.parse(target).name();
      if (answer.status() == 416 && range != null && range.offset() == 0) {
        throw new StreamfitException(Kind.BAD_INPUT, name + ": is empty");
      }
      if (answer.status() != 200 && (answer.status() != 206 || range == null)) {
        throw answer.toFailure(name);
      }
      byte[] body =
          range == null
              ? BodyReader.readAll(name, viewer.bounded(answer), limitBytes)
              : BodyReader.readRange(
                  name,
                  viewer.bounded(answer),
                  range,
                  rest -> openRange(viewer, opened.target(), rest));

      return new StoredResponse(
          opened.target(),
          Digests.of(body),
          answer.headers(),
          Freshness.of(answer.headers()),
          range != null && body.length < range.length()
              ? range.offset() + body.length
              : answer.totalBytes(),
          answer.status() == 206 && answer.totalBytes() >= 0,
          ByteBuffer.wrap(body));
    } catch (IOException e) {
      throw HttpFailure.originFailed(e);
    }
  }

  private static StoredResponse revalidated(StoredResponse known, OriginResponse answer) {
    HeaderMap headers = answer.headers();
    for (HttpString name : known.headers().getHeaderNames()) {
      boolean lasting =
          KEPT_ON_304.contains(name)
              || (FetchedResource.isInherited(name) && !name.equals(Headers.EXPIRES));
      if (lasting && !headers.contains(name)) {
        headers.putAll(name, known.headers().get(name));
      }
    }
    return new StoredResponse(
        known.target(),
        known.digest(),
        headers,
        Freshness.of(headers),
        known.totalBytes(),
        known.ranged(),
        known.body());
  }

  OriginResponse openRange(Viewer viewer, String target, ByteRange range) {
    return open(viewer, target, viewer.fetchHeaders().put(Headers.RANGE, "bytes=" + range))
        .answer();
  }

  /** Sends a GET, and follows redirects as long as they stay on the origins and linked hosts. */
  Opened open(Viewer viewer, String start, HeaderMap headers) {
    String target = start;
    List<String> cookiesOnTheWay = new ArrayList<>();
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      String path = viewer.address().prefix() + Request.parse(target).path();
      HeaderMap sent = new HeaderMap();
      Viewer.copyEndToEnd(headers, sent);
      viewer.cookies().addTo(path, sent);
      OriginResponse answer = origins.send(viewer, "GET", target, sent, new byte[0]);
      viewer.cookies().take(path, answer.headers());
      if (answer.isRedirect() || redirects > 0) {
        // The viewer gets them in the answer for the first path.
        Stream.ofNullable(answer.headers().remove(Headers.SET_COOKIE))
            .flatMap(Collection::stream)
            .map(line -> CookieScopes.withExplicitPath(line, path))
            .forEach(cookiesOnTheWay::add);
      }
      if (!answer.isRedirect()) {
        cookiesOnTheWay.forEach(line -> answer.headers().add(Headers.SET_COOKIE, line));
        return new Opened(target, answer);
      }
      answer.close();
      headers.remove(Headers.IF_NONE_MATCH);
      headers.remove(Headers.IF_MODIFIED_SINCE);
      target =
          new UrlMapper(origins, viewer.address(), target)
              .targetOf(Urls.resolve(origins.urlOf(target), answer.header(Headers.LOCATION)))
              .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
    }
    throw new HttpFailure(502, Request.parse(start).name() + ": the origin redirects in circles");
  }
}
