package dev.streamfit.proxy.request;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.jobs.CacheEntryHeader;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.TranscodeEngine;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.origin.Viewer;
import io.undertow.util.Headers;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One request on its way through a node: who asks, what is fetched in their name, and how the links
 * in the reply are written.
 *
 * @param signer signs the links in the reply, which expire with the request's own signature
 * @param explicit whether the viewer's own URL asks for adaptation, and not just the operator's
 *     defaults
 */
public record RequestContext(
    NodeServices node,
    Request request,
    Viewer viewer,
    Reply reply,
    UrlSigner signer,
    boolean explicit) {
  public RequestContext with(Request other) {
    return new RequestContext(node, other, viewer, reply, signer, explicit);
  }

  public RequestContext with(Viewer other) {
    return new RequestContext(node, request, other, reply, signer, explicit);
  }

  public TranscodeEngine engine() {
    return node.config.engine;
  }

  public FetchedResource fetch(String target, @Nullable ByteRange range) {
    return node.fetcher.fetch(viewer, target, range);
  }

  public FetchedResource fetchManifest(String target) {
    return node.fetcher.fetchManifest(viewer, target);
  }

  public OriginFile openFile(String target) {
    return node.files.open(viewer, target);
  }

  /** A probe's result, from the cache or from a job that is shared with all who want it. */
  public <T> T probe(Class<T> type, String key, Function<JobControl, T> work) {
    return node.probeCache.get(type, key, viewer.demand().shared(work), reply::isAbandoned);
  }

  /**
   * As {@link #probe}, for a record about a file. It outlives a restart if the file's origin allows
   * that.
   */
  public <T> T probe(OriginFile file, Class<T> type, String detail, Function<JobControl, T> work) {
    String key = Digests.ofParts(file.identity(), engine().version(), detail);
    return probe(type, key, file.isStorable() ? node.probeCache.keptOnDisk(type, key, work) : work);
  }

  /** Refuses to adapt what is marked {@code no-transform}, unless the URL asks for that. */
  public void respectNoTransform(boolean marked) {
    if (!explicit && (marked || viewer.forbidsTransform())) {
      throw new CannotAdapt(PassThroughReason.NO_TRANSFORM);
    }
  }

  /** The rate above which a manifest offers nothing, or 0. */
  public int capKbps() {
    return request.isAuto() ? node.config.maxKbps : request.kbps();
  }

  /** For the URLs in the origin's response to this request. */
  public UrlMapper urlMapper() {
    return new UrlMapper(node.origins, viewer.address(), request.path());
  }

  /** Carries {@code kbps=auto} into a link's parameters, whose own rate becomes its ceiling. */
  public Map<String, String> keepAuto(Map<String, String> parameters) {
    String top = request.isAuto() ? parameters.put(Request.KBPS, Request.AUTO) : null;
    if (top != null) {
      parameters.put(Request.TOP, top);
    }
    return parameters;
  }

  /** A signed link from this request's reply to a target. */
  public String link(String target, Map<String, String> parameters) {
    return relativePath(signer.link(target, parameters));
  }

  /** The path by which the viewer reaches a target, whatever base it is resolved against. */
  public String absolutePath(String target) {
    return viewer.address().prefix() + target;
  }

  /** The relative form of a target in this request's folder, which keeps long playlists short. */
  public String relativePath(String target) {
    String folder = request.parentPath() + "/";
    String rest = target.startsWith(folder) ? target.substring(folder.length()) : "";
    return rest.matches("[\\w$][^:]*") ? rest : absolutePath(target);
  }

  /** Where the viewer finds a target with this request's parameters. */
  public String redirectTarget(String target) {
    // The operator's default rate applies again there, and must not look like the viewer's own.
    Map<String, String> parameters =
        (explicit ? request : request.without(Request.KBPS)).parameters();
    return absolutePath(parameters.isEmpty() ? target : signer.link(target, parameters));
  }

  /** Sets the headers of a reply that is made from {@code source}. */
  public void describe(FetchedResource source, String adaptation, String cacheStatus) {
    source.copyCacheHeaders(reply.headers());
    if (!adaptation.isEmpty()) {
      reply.headers().put(AdaptationHeader.HEADER, adaptation).put(CacheStatus.HEADER, cacheStatus);
    }
  }

  /** Replies with a small body that is made anew each time from {@code source}. */
  public void sendGenerated(
      FetchedResource source, String contentType, String adaptation, byte[] body) {
    describe(source, adaptation, CacheStatus.BYPASS);
    if (AdaptationHeader.isTemporary(adaptation)) {
      CacheRules.override(reply.headers(), "no-store");
    }
    boolean keepsCoding =
        !explicit
            && CacheRules.forbidsTransform(source.headers())
            && source.header(Headers.CONTENT_ENCODING).isEmpty();
    if (MediaTypes.isMedia(contentType) || keepsCoding) {
      reply.send(contentType, body);
    } else {
      reply.sendText(contentType, body);
    }
  }

  /** Replies from the disk cache. False on a miss. */
  public boolean sendCached(String key, FetchedResource source) {
    try (DiskCache.Hit hit = node.cache.open(key)) {
      if (hit != null) {
        CacheEntryHeader entry = hit.header();
        describe(source, entry.adaptation(), CacheStatus.hit(source.contactedOrigin()));
        long offset = entry.bodyOffset();
        reply.send(entry.contentType(), entry.bodyDigest(), hit.file(), offset, hit.bodyBytes());
      }
      return hit != null;
    }
  }
}
