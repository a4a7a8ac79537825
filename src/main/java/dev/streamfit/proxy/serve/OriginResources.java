package dev.streamfit.proxy.serve;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.source.FetchedPart;

/** Serves what our links ask to be made from an origin's segments. */
record OriginResources(SegmentService segments) {
  void serve(RequestContext context, ResourceKind kind) {
    if (kind == ResourceKind.SEGMENT) {
      segments.serve(new OriginSegmentSource(context));
      return;
    }
    Request request = context.request();
    Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
    CodecConfig config = request.get(ResourceKind.CONFIG, rendition.codec()::parseConfig);
    FetchedPart init = FetchedPart.fetch(context, SegmentSpec.read(request).media());
    byte[] body = init.encrypt(init.initFor(rendition, config));
    context.sendGenerated(init.resource(), MediaTypes.MP4, AdaptationHeader.of(rendition), body);
  }
}
