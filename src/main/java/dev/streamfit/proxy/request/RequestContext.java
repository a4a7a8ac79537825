package dev.streamfit.proxy.request;

import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.Viewer;
import io.undertow.util.Headers;
import java.util.Map;

/**
 * One request on its way through the proxy.
 *
 * @param expirySeconds when its signature expires, which is when the URLs in its answer do
 * @param maxKbps the operator's cap on {@code kbps=auto}, or 0
 * @param explicit whether the viewer's own URL asks for adaptation, and not just the operator's
 *     defaults
 */
public record RequestContext(
    Request request,
    Viewer viewer,
    Reply reply,
    UrlSigner signer,
    long expirySeconds,
    int maxKbps,
    boolean explicit) {
  public RequestContext with(Request other) {
    return new RequestContext(other, viewer, reply, signer, expirySeconds, maxKbps, explicit);
  }

  public RequestContext with(Viewer other) {
    return new RequestContext(request, other, reply, signer, expirySeconds, maxKbps, explicit);
  }

  /** Ends the attempt to adapt what is marked {@code no-transform}, unless that was asked for. */
  public void respectNoTransform(boolean marked) {
    if (!explicit && (marked || viewer.forbidsTransform())) {
      throw new CannotAdapt(PassThroughReason.NO_TRANSFORM);
    }
  }

  /** The rate above which a manifest offers nothing, or 0. */
  public int capKbps() {
    return request.isAuto() ? maxKbps : request.kbps();
  }

  /** Returns a link's parameters. Under {@code kbps=auto}, their rate becomes a mere top. */
  public Map<String, String> keepAuto(Map<String, String> parameters) {
    String top = request.isAuto() ? parameters.put(Request.KBPS, Request.AUTO) : null;
    if (top != null) {
      parameters.put(Request.TOP, top);
    }
    return parameters;
  }

  /** False if work has to be ordered with a signature, and this request has none. */
  public boolean mayAdapt() {
    return !signer.isRequired() || expirySeconds > 0;
  }

  /** A reference, from the answer to this request, to a target with our parameters. */
  public String link(String target, Map<String, String> parameters) {
    return relativePath(signer.link(target, parameters, expirySeconds));
  }

  /** As {@link #link}, for one of many in a list. */
  public String briefLink(String target, Map<String, String> parameters) {
    return relativePath(signer.briefLink(target, parameters, expirySeconds));
  }

  /** The path by which the viewer reaches a target, whatever base it is resolved against. */
  public String absolutePath(String target) {
    return viewer.address().prefix() + target;
  }

  /** Where the viewer finds a target with this request's parameters. */
  public String redirectTarget(String target) {
    // The operator's default rate applies again there, and must not pass for the viewer's wish.
    Map<String, String> parameters =
        (explicit ? request : request.without(Request.KBPS)).parameters();
    return absolutePath(
        parameters.isEmpty() ? target : signer.link(target, parameters, expirySeconds));
  }

  /** The relative form of a target in this request's folder, which keeps long playlists short. */
  public String relativePath(String target) {
    String folder = request.path().substring(0, request.path().lastIndexOf('/') + 1);
    String rest = target.startsWith(folder) ? target.substring(folder.length()) : "";
    return rest.matches("[\\w$][^:]*") ? rest : absolutePath(target);
  }

  /** Answers with a small body that is made anew each time from {@code source}. */
  public void sendGenerated(
      FetchedResource source, String contentType, String adaptation, byte[] body) {
    source.copyCacheHeaders(reply.headers());
    if (!adaptation.isEmpty()) {
      reply
          .headers()
          .put(AdaptationHeader.HEADER, adaptation)
          .put(CacheStatus.HEADER, CacheStatus.BYPASS);
    }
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

  /**
   * The target for one of an origin's segments in a rendition, in the short form for a long list.
   */
  public String segmentTarget(Rendition rendition, int kbps, SegmentSpec order, boolean longList) {
    String target = order.media().target();
    if (!longList) {
      return signer.link(target, segmentParameters(rendition, kbps, order), expirySeconds);
    }
    Map<String, String> parameters = ShortLinks.parameters(rendition, order);
    if (kbps > 0) {
      parameters.put(Request.KBPS, Integer.toString(kbps));
    }
    return signer.briefLink(target, keepAuto(parameters), expirySeconds);
  }

  /** The target for a rendition's version of one of an origin's init segments. */
  public String initTarget(OriginPart init, Rendition rendition, AvcConfig config) {
    return signer.link(
        init.target(),
        SegmentSpec.of(init, null, null).addTo(ResourceKind.INIT.parameters(rendition, config)),
        expirySeconds);
  }

  public Map<String, String> segmentParameters(Rendition rendition, int kbps, SegmentSpec order) {
    return order.addTo(keepAuto(ResourceKind.SEGMENT.parameters(rendition, kbps)));
  }
}
