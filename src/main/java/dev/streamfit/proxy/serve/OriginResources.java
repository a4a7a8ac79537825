package dev.streamfit.proxy.serve;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.packaging.source.SoundSegment;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.source.FetchedPart;
import java.util.Optional;

/** Serves what our links ask to be made from an origin's segments. */
record OriginResources(SegmentService segments) {
  void serve(RequestContext context, ResourceKind kind) {
    Request request = context.request();
    Optional<SoundRendition> sound = SegmentSpec.soundOf(request);
    if (sound.isPresent()) {
      serveSound(context, kind, sound.get());
      return;
    }
    if (kind == ResourceKind.SEGMENT) {
      segments.serve(new OriginSegmentSource(context));
      return;
    }
    Rendition rendition = request.get(ResourceKind.RENDITION, Rendition::parse);
    CodecConfig config = request.get(ResourceKind.CONFIG, rendition.codec()::parseConfig);
    FetchedPart init = FetchedPart.fetch(context, SegmentSpec.read(request).media());
    byte[] body = init.encrypt(init.initFor(rendition, config));
    context.sendGenerated(init.resource(), MediaTypes.MP4, AdaptationHeader.of(rendition), body);
  }

  private void serveSound(RequestContext context, ResourceKind kind, SoundRendition sound) {
    if (kind == ResourceKind.SEGMENT) {
      segments.serve(new OriginSoundSource(context, sound));
      return;
    }
    FetchedPart init = FetchedPart.fetch(context, SegmentSpec.read(context.request()).media());
    byte[] body = init.encrypt(SoundSegment.init(init.name(), init.decrypted(), sound.kbps()));
    context.sendGenerated(init.resource(), "audio/mp4", AdaptationHeader.audio(sound.kbps()), body);
  }
}
