package dev.streamfit.proxy;

import dev.streamfit.manifest.Obstacle;
import dev.streamfit.proxy.segment.AvcConfig;
import dev.streamfit.proxy.segment.Rendition;
import io.undertow.util.Headers;
import java.util.Map;

/**
 * One request on its way through the proxy.
 *
 * @param expirySeconds when its signature expires, which is when the URLs in its answer do
 * @param maxKbps the operator's cap on {@code kbps=auto}, or 0
 * @param asked whether the viewer's own URL asks for adaptation, and not just the operator's
 *     defaults
 */
record Call(
    Request request,
    Viewer viewer,
    Reply reply,
    Signer signer,
    long expirySeconds,
    int maxKbps,
    boolean asked) {
  Call with(Request other) {
    return new Call(other, viewer, reply, signer, expirySeconds, maxKbps, asked);
  }

  Call with(Viewer other) {
    return new Call(request, other, reply, signer, expirySeconds, maxKbps, asked);
  }

  /** Ends the attempt to adapt what is marked {@code no-transform}, unless that was asked for. */
  void respectNoTransform(boolean marked) {
    if (!asked && (marked || viewer.forbidsTransform())) {
      throw new PassInstead(Obstacle.NO_TRANSFORM);
    }
  }

  /** The rate above which a manifest offers nothing, or 0. */
  int capKbps() {
    return request.isAuto() ? maxKbps : request.kbps();
  }

  /** Returns a link's parameters. Under {@code kbps=auto}, their rate becomes a mere top. */
  Map<String, String> following(Map<String, String> parameters) {
    String top = request.isAuto() ? parameters.put(Request.KBPS, Request.AUTO) : null;
    if (top != null) {
      parameters.put(Request.TOP, top);
    }
    return parameters;
  }

  /** False if work has to be ordered with a signature, and this request has none. */
  boolean mayAdapt() {
    return !signer.isRequired() || expirySeconds > 0;
  }

  /** A reference, from the answer to this request, to a target with our parameters. */
  String link(String target, Map<String, String> parameters) {
    return nearby(signer.link(target, parameters, expirySeconds));
  }

  /** As {@link #link}, for one of many in a list. */
  String briefLink(String target, Map<String, String> parameters) {
    return nearby(signer.briefLink(target, parameters, expirySeconds));
  }

  /** The path by which the viewer reaches a target, whatever base it is resolved against. */
  String rooted(String target) {
    return viewer.front().prefix() + target;
  }

  /** Where the viewer finds a target with this request's parameters. */
  String relocated(String target) {
    // The operator's default rate applies again there, and must not pass for the viewer's wish.
    Map<String, String> parameters = (asked ? request : request.without(Request.KBPS)).parameters();
    return rooted(parameters.isEmpty() ? target : signer.link(target, parameters, expirySeconds));
  }

  /** The relative form of a target in this request's folder, which keeps long playlists short. */
  String nearby(String target) {
    String folder = request.path().substring(0, request.path().lastIndexOf('/') + 1);
    String rest = target.startsWith(folder) ? target.substring(folder.length()) : "";
    return rest.matches("[\\w$][^:]*") ? rest : rooted(target);
  }

  /** Answers with a small body that is made anew each time from {@code source}. */
  void answer(Fetched source, String contentType, String adaptation, byte[] body) {
    source.bequeath(reply.headers());
    if (!adaptation.isEmpty()) {
      reply
          .headers()
          .put(Adaptation.HEADER, adaptation)
          .put(CacheStatus.HEADER, CacheStatus.BYPASS);
    }
    if (Adaptation.mayImprove(adaptation)) {
      CacheRules.replace(reply.headers(), "no-store");
    }
    boolean keepsCoding =
        !asked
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
  String segmentTarget(Rendition rendition, int kbps, SegmentOrder order, boolean longList) {
    String target = order.media().target();
    if (!longList) {
      return signer.link(target, segmentParameters(rendition, kbps, order), expirySeconds);
    }
    Map<String, String> parameters = ShortLinks.parameters(rendition, order);
    if (kbps > 0) {
      parameters.put(Request.KBPS, Integer.toString(kbps));
    }
    return signer.briefLink(target, following(parameters), expirySeconds);
  }

  /** The target for a rendition's version of one of an origin's init segments. */
  String initTarget(Part init, Rendition rendition, AvcConfig config) {
    return signer.link(
        init.target(),
        SegmentOrder.of(init, null, null).addTo(Product.INIT.parameters(rendition, config)),
        expirySeconds);
  }

  Map<String, String> segmentParameters(Rendition rendition, int kbps, SegmentOrder order) {
    return order.addTo(following(Product.SEGMENT.parameters(rendition, kbps)));
  }
}
