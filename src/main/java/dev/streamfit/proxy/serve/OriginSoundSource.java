package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.packaging.source.SoundSegment;
import dev.streamfit.picture.Times;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.serve.SegmentJob.Body;
import dev.streamfit.proxy.source.FetchedPart;
import io.undertow.util.Headers;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A segment of an origin's separate sound, named by a URL from our manifests. */
final class OriginSoundSource extends SegmentSource {
  private static final Logger LOG = LoggerFactory.getLogger(OriginSoundSource.class);

  private final SoundRendition rendition;

  /** Its rate is the rendition's, whatever a player has appended to the URL. */
  OriginSoundSource(RequestContext context, SoundRendition rendition) {
    super(context.with(context.request().without(Request.KBPS)));
    this.rendition = rendition;
  }

  @Override
  double durationSeconds() {
    return Times.seconds(SegmentSpec.read(context.request()).durationUs());
  }

  @Override
  IntToDoubleFunction qualityCurve() {
    throw new IllegalStateException("sound does not follow the link");
  }

  @Override
  SegmentJob fetch(Request request) {
    SegmentSpec spec = SegmentSpec.read(request);
    FetchedPart media = FetchedPart.fetch(context, spec.media());
    FetchedPart init = spec.init() == null ? null : FetchedPart.fetch(context, spec.init());
    List<FetchedPart> previous = FetchedPart.fetchPrevious(context, spec);
    String key =
        Digests.ofParts(
            context.engine().version(),
            rendition.toString(),
            media.digest(),
            init == null ? "" : init.digest(),
            previous.stream().map(FetchedPart::digest).toList(),
            spec.number(),
            spec.last());
    FetchedResource origin = media.resource();
    // Sound is made far faster than it is fetched, so none is made ahead.
    return new SegmentJob(
        key,
        origin.freshness().storable(),
        origin,
        Optional.empty(),
        control -> make(spec, media, init, previous));
  }

  private Body make(
      SegmentSpec spec, FetchedPart media, @Nullable FetchedPart init, List<FetchedPart> previous) {
    try {
      List<byte[]> before = previous.stream().map(FetchedPart::decrypted).toList();
      SoundSegment segment =
          media.openSound(
              init,
              new PlaylistPosition(spec.number(), spec.durationUs(), before, spec.last(), false));
      byte[] body = media.encrypt(segment.encode(rendition.kbps()).body().array());
      return new Body(
          ByteBuffer.wrap(body),
          segment.contentType(),
          AdaptationHeader.audio(rendition.kbps()),
          false);
    } catch (StreamfitException e) {
      LOG.info("{}", e.getMessage());
      if (init != null) {
        // The origin's frames cannot follow our init segment.
        throw new HttpFailure(502, e.getMessage());
      }
      FetchedResource origin = media.resource();
      return new Body(
          ByteBuffer.wrap(origin.bytes()),
          origin.header(Headers.CONTENT_TYPE),
          CannotAdapt.from(e).header(),
          true);
    }
  }
}
