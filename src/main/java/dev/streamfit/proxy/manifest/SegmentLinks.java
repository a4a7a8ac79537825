package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import java.util.Map;

/** Writes the signed targets of an added rendition's segments and init segments. */
record SegmentLinks(RequestContext context, Rendition rendition, int kbps) {
  Map<String, String> parameters(SegmentSpec spec) {
    return spec.addTo(context.keepAuto(ResourceKind.SEGMENT.parameters(rendition, kbps)));
  }

  /** As the proxy remembers a segment, for prefetching. */
  String unsigned(SegmentSpec spec) {
    return UrlSigner.NONE.link(spec.media().target(), parameters(spec));
  }

  String segment(SegmentSpec spec, boolean shortForm) {
    String target = spec.media().target();
    if (!shortForm) {
      return context.signer().link(target, parameters(spec));
    }
    Map<String, String> parameters = ShortLinks.parameters(rendition, spec);
    if (kbps > 0) {
      parameters.put(Request.KBPS, Integer.toString(kbps));
    }
    return context.signer().link(target, context.keepAuto(parameters), true);
  }

  String init(OriginPart init, CodecConfig config) {
    Map<String, String> parameters =
        SegmentSpec.of(init, null, null).addTo(ResourceKind.INIT.parameters(rendition, config));
    return context.signer().link(init.target(), parameters);
  }
}
