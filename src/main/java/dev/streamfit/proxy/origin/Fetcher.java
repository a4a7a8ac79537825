package dev.streamfit.proxy.origin;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.io.Failures;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.Freshness;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.http.ProxyLimits;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.Lazy;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fetches what is to be adapted, always in a viewer's name. The cache is keyed by the digests that
 * come from here, so it holds nothing for a viewer whom the origin refuses.
 */
public final class Fetcher {
  // Chosen bounds. Keys, indexes and init segments are small enough to keep; media segments are
  // not.
  private static final int MAX_REDIRECTS = 5;
  private static final int MAX_KEPT_BODY_BYTES = 65_536;
  private static final int ENTRY_OVERHEAD_BYTES = 1500;
  private static final long MEMORY_BYTES = 32_000_000;
  private static final List<HttpString> KEPT_ON_304 =
      List.of(Headers.ETAG, Headers.LAST_MODIFIED, Headers.CONTENT_TYPE);

  /** Stands for a remembered body that was too large to keep. */
  @SuppressWarnings("UnnecessaryLambda") // It is recognised by its identity.
  private static final Supplier<byte[]> NOT_KEPT = () -> new byte[0];

  private final Origins origins;
  private final Cache<String, FetchedResource> responses =
      MemoryCaches.ofBytes(MEMORY_BYTES, Fetcher::weight).build();

  /** A response, and where it was found after redirects. */
  record Opened(String target, OriginResponse response) {}

  public Fetcher(Origins origins) {
    this.origins = origins;
  }

  private static int weight(String key, FetchedResource kept) {
    return key.length() + ENTRY_OVERHEAD_BYTES + kept.bytes().length;
  }

  /** Fetches a resource, unless the origin's freshness or validators make that needless. */
  public FetchedResource fetch(Viewer viewer, String target, @Nullable ByteRange range) {
    // Remembered CORS headers are right only for the page that they were sent to.
    String sharedKey = target + " " + range + " " + viewer.valuesOf(Headers.ORIGIN);
    String ownKey = target + " " + range + "\n" + viewer.identity();
    Runnable forget = () -> responses.invalidateAll(List.of(ownKey, sharedKey));
    Supplier<FetchedResource> again = () -> download(viewer, target, range, null);
    FetchedResource own = responses.getIfPresent(ownKey);
    if (own != null && own.freshness().isFresh() && !viewer.mayHaveCredentials()) {
      return withLazyBody(target, own, again, forget);
    }
    boolean usesJarCookies = !viewer.cookies().isEmpty();
    FetchedResource fetched =
        download(viewer, target, range, own == null ? responses.getIfPresent(sharedKey) : own);
    if (fetched.freshness().storable()) {
      FetchedResource kept = toKeep(fetched);
      // The key does not cover the jar's cookies, so it would also admit the viewer without them.
      if (!usesJarCookies) {
        responses.put(ownKey, kept);
      }
      if (fetched.hasStrongTag() && fetched.target().equals(target)) {
        responses.put(sharedKey, kept);
      }
    } else {
      forget.run();
    }
    return withLazyBody(target, fetched, again, forget);
  }

  private static FetchedResource toKeep(FetchedResource fetched) {
    HeaderMap headers = HeaderFields.copyEndToEnd(fetched.headers(), new HeaderMap());
    headers.remove(Headers.SET_COOKIE);
    boolean small = fetched.bytes().length <= MAX_KEPT_BODY_BYTES;
    return fetched.with(headers, fetched.freshness(), false, small ? fetched.content() : NOT_KEPT);
  }

  /** A body that was not kept is downloaded again when used, which a disk cache hit avoids. */
  private static FetchedResource withLazyBody(
      String target, FetchedResource known, Supplier<FetchedResource> download, Runnable forget) {
    if (!known.content().equals(NOT_KEPT)) {
      return known;
    }
    Supplier<byte[]> content =
        () -> {
          FetchedResource again = download.get();
          if (!again.digest().equals(known.digest())) {
            forget.run();
            throw new HttpFailure(
                502, Request.parse(target).name() + ": changed at the origin; ask again");
          }
          return again.bytes();
        };
    return known.with(
        known.headers(), known.freshness(), known.contactedOrigin(), new Lazy<>(content));
  }

  /** Fetches a manifest anew, since a live one can change faster than its validators. */
  public FetchedResource fetchManifest(Viewer viewer, String target) {
    Opened opened =
        open(viewer, target, viewer.fetchHeaders().put(Headers.ACCEPT_ENCODING, "gzip"));
    return read(viewer.guardedAgainstEndless(), target, opened, null, ProxyLimits.MANIFEST_BYTES);
  }

  private FetchedResource download(
      Viewer viewer, String target, @Nullable ByteRange range, @Nullable FetchedResource known) {
    HeaderMap headers = viewer.fetchHeaders();
    if (range != null) {
      headers.put(Headers.RANGE, "bytes=" + range);
    }
    // Validators from the end of a redirect say nothing about where it leads now.
    if (known != null && known.target().equals(target)) {
      boolean tagged = known.headers().contains(Headers.ETAG);
      headers.put(
          tagged ? Headers.IF_NONE_MATCH : Headers.IF_MODIFIED_SINCE,
          known.headers().getFirst(tagged ? Headers.ETAG : Headers.LAST_MODIFIED));
    }
    Opened opened = open(viewer, target, headers);
    if (opened.response().status() == 304 && known != null) {
      opened.response().close();
      HeaderMap updated = opened.response().headers();
      HeaderFields.copy(
          known.headers(), updated, name -> survives304(name) && !updated.contains(name));
      return known.with(updated, Freshness.of(updated), true, known.content());
    }
    return read(viewer, target, opened, range, ProxyLimits.SEGMENT_BYTES);
  }

  private static boolean survives304(HttpString name) {
    return KEPT_ON_304.contains(name)
        || (FetchedResource.isInherited(name) && !name.equals(Headers.EXPIRES));
  }

  private FetchedResource read(
      Viewer viewer, String target, Opened opened, @Nullable ByteRange range, int limitBytes) {
    try (OriginResponse response = opened.response()) {
      String name = Request.parse(target).name();
      if (response.status() == 416 && range != null && range.offset() == 0) {
        throw Failures.badInput(name, "is empty");
      }
      if (response.status() != 200 && (response.status() != 206 || range == null)) {
        throw response.toFailure(name);
      }
      OriginResponse bounded = viewer.bounded(response);
      byte[] body =
          range == null
              ? BodyReader.readAll(name, bounded, limitBytes)
              : BodyReader.readRange(
                  name, bounded, range, rest -> openRange(viewer, opened.target(), rest));
      return new FetchedResource(
          opened.target(),
          Digests.of(body),
          response.headers(),
          Freshness.of(response.headers()),
          range != null && body.length < range.length()
              ? range.offset() + body.length
              : response.totalBytes(),
          response.status() == 206 && response.totalBytes() >= 0,
          true,
          () -> body);
    } catch (IOException e) {
      throw HttpFailure.originFailed(e);
    }
  }

  OriginResponse openRange(Viewer viewer, String target, ByteRange range) {
    return open(viewer, target, viewer.fetchHeaders().put(Headers.RANGE, "bytes=" + range))
        .response();
  }

  /** Sends a GET, and follows redirects as long as they stay on the origins and linked hosts. */
  Opened open(Viewer viewer, String start, HeaderMap headers) {
    String target = start;
    List<String> redirectCookies = new ArrayList<>();
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      String path = viewer.address().prefix() + Request.parse(target).path();
      HeaderMap sent = HeaderFields.copyEndToEnd(headers, new HeaderMap());
      viewer.cookies().addTo(path, sent);
      OriginResponse response = origins.send(viewer, "GET", target, sent, new byte[0]);
      viewer.cookies().accept(path, response.headers());
      if (response.isRedirect() || redirects > 0) {
        // The viewer gets them in the response for the first path.
        for (String line : HeaderFields.lines(response.headers(), Headers.SET_COOKIE)) {
          redirectCookies.add(CookieScopes.withExplicitPath(line, path));
        }
        response.headers().remove(Headers.SET_COOKIE);
      }
      if (!response.isRedirect()) {
        redirectCookies.forEach(line -> response.headers().add(Headers.SET_COOKIE, line));
        return new Opened(target, response);
      }
      response.close();
      headers.remove(Headers.IF_NONE_MATCH);
      headers.remove(Headers.IF_MODIFIED_SINCE);
      target =
          new UrlMapper(origins, viewer.address(), target)
              .targetOf(Urls.resolve(origins.urlOf(target), response.header(Headers.LOCATION)))
              .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
    }
    throw new HttpFailure(502, Request.parse(start).name() + ": the origin redirects in circles");
  }
}
