package dev.streamfit.proxy.manifest;

import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.manifest.dash.SegmentIndex;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.OriginRendition;
import dev.streamfit.proxy.source.SegmentSequence;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens the representations of one MPD at their origin. */
final class DashSources {
  private final RequestContext context;
  private final Mpd mpd;
  private final UrlMapper links;
  private final Map<String, OriginRendition> sampled = new HashMap<>();

  DashSources(RequestContext context, Mpd mpd) {
    this.context = context;
    this.mpd = mpd;
    links = context.urlMapper();
  }

  boolean isLive() {
    return mpd.isLive();
  }

  /** Refuses a representation that ours cannot be made from, as far as the MPD tells. */
  void requireAdaptable(Representation source) {
    CannotAdapt.throwIfPresent(source.passThroughReason());
    if (links.targetOf(source.adaptationSetBaseUrl()).isEmpty()) {
      throw new CannotAdapt(
          PassThroughReason.FOREIGN, "its BaseURL would lead added links away from the proxy");
    }
  }

  /** For planning. Refuses a representation that ours cannot be made from. */
  OriginRendition sample(Representation source) {
    requireAdaptable(source);
    // Periods with the same format share one sample, and so one plan.
    String format =
        Stream.of("codecs", "width", "height", "frameRate", "bandwidth")
            .map(source::attribute)
            .collect(Collectors.joining(" "));
    String liveName = isLive() ? Digests.ofParts(format) + context.request().originTarget() : "";
    OriginRendition rendition =
        sampled.computeIfAbsent(
            format, unused -> OriginRendition.sample(context, segments(source), liveName));
    if (!rendition.traits().independent()) {
      throw new CannotAdapt(
          PassThroughReason.UNSUPPORTED, "its segments do not start with key frames");
    }
    return rendition;
  }

  /** For judging quality, which needs this very period's segments. */
  SegmentSequence sequence(Representation source) {
    CannotAdapt.throwIfPresent(source.passThroughReason());
    return OriginRendition.sample(context, segments(source), "");
  }

  List<ManifestSegment> segments(Representation source) {
    return source.segments(index(source), Instant.now());
  }

  /** Null unless it is a single file with an index. */
  @Nullable SegmentIndex index(Representation source) {
    if (source.index().isEmpty()) {
      return null;
    }
    OriginPart index = part(source.index().get());
    String name = Request.parse(index.target()).name();
    long offset = Objects.requireNonNull(index.range()).offset();
    return SegmentIndex.parse(name, bytes(index), offset, () -> bytes(part(source.init())));
  }

  private byte[] bytes(OriginPart part) {
    return context.fetch(part.target(), part.range()).bytes();
  }

  OriginPart part(MediaResource resource) {
    return OriginPart.require(resource, links);
  }
}
