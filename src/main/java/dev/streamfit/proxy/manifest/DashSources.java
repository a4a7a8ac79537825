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
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.RenditionSampler;
import dev.streamfit.proxy.source.SegmentSequence;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens the representations of one MPD, for one viewer. */
final class DashSources {
  private final RequestContext context;
  private final Mpd mpd;
  private final UrlMapper links;
  private final Fetcher fetcher;
  private final RenditionSampler sampler;
  private final Map<String, RenditionSampler.SampledRendition> opened = new HashMap<>();

  DashSources(
      RequestContext call, Mpd mpd, UrlMapper links, Fetcher fetcher, RenditionSampler probes) {
    this.context = call;
    this.mpd = mpd;
    this.links = links;
    this.fetcher = fetcher;
    this.sampler = probes;
  }

  RenditionSampler.SampledRendition sample(Representation source) {
    CannotAdapt.throwIfPresent(source.passThroughReason());
    if (links.targetOf(source.adaptationSetBaseUrl()).isEmpty()) {
      throw new CannotAdapt(
          PassThroughReason.FOREIGN, "its BaseURL would lead added links away from the proxy");
    }
    // Periods whose video is alike share a plan, so sixteen periods cost one look.
    String shape =
        Stream.of("codecs", "width", "height", "frameRate", "bandwidth")
            .map(source::attribute)
            .collect(Collectors.joining(" "));
    RenditionSampler.SampledRendition probe =
        opened.computeIfAbsent(
            shape,
            unused ->
                sampler.sample(
                    context,
                    segments(source),
                    mpd.isLive() ? Digests.ofParts(shape) + context.request().originTarget() : ""));
    if (!probe.traits().independent()) {
      throw new CannotAdapt(
          PassThroughReason.UNSUPPORTED, "its segments do not start with key frames");
    }
    return probe;
  }

  SegmentSequence sequence(Representation source) {
    CannotAdapt.throwIfPresent(source.passThroughReason());
    return sampler.sample(context, segments(source), "").sequence();
  }

  List<ManifestSegment> segments(Representation source) {
    return source.segments(index(source), Instant.now());
  }

  /** Null unless it is a single file with an index. */
  @Nullable SegmentIndex index(Representation source) {
    return source
        .index()
        .map(this::part)
        .map(
            part ->
                SegmentIndex.parse(
                    Request.parse(part.target()).name(),
                    bytes(part),
                    Objects.requireNonNull(part.range()).offset(),
                    () -> bytes(part(source.init()))))
        .orElse(null);
  }

  private byte[] bytes(OriginPart part) {
    return fetcher.fetch(context.viewer(), part.target(), part.range()).bytes();
  }

  OriginPart part(MediaResource resource) {
    return OriginPart.of(resource, links)
        .orElseThrow(() -> new CannotAdapt(PassThroughReason.FOREIGN));
  }
}
