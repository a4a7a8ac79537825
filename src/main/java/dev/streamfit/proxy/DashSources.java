package dev.streamfit.proxy;

import dev.streamfit.manifest.Mpd;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Representation;
import dev.streamfit.manifest.Resource;
import dev.streamfit.manifest.Segment;
import dev.streamfit.manifest.SegmentIndex;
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
  private final Call call;
  private final Mpd mpd;
  private final Links links;
  private final Fetcher fetcher;
  private final Probes probes;
  private final Map<String, Probes.Probe> opened = new HashMap<>();

  DashSources(Call call, Mpd mpd, Links links, Fetcher fetcher, Probes probes) {
    this.call = call;
    this.mpd = mpd;
    this.links = links;
    this.fetcher = fetcher;
    this.probes = probes;
  }

  Probes.Probe probe(Representation source) {
    PassInstead.ifAny(source.obstacle());
    if (links.targetOf(source.setsBaseUrl()).isEmpty()) {
      throw new PassInstead(
          Obstacle.FOREIGN, "its BaseURL would lead added links away from the proxy");
    }
    // Periods whose video is alike share a plan, so sixteen periods cost one look.
    String shape =
        Stream.of("codecs", "width", "height", "frameRate", "bandwidth")
            .map(source::attribute)
            .collect(Collectors.joining(" "));
    Probes.Probe probe =
        opened.computeIfAbsent(
            shape,
            unused ->
                probes.of(
                    call,
                    segments(source),
                    mpd.isLive() ? Digests.ofParts(shape) + call.request().originTarget() : ""));
    if (!probe.facts().independent()) {
      throw new PassInstead(Obstacle.UNSUPPORTED, "its segments do not start with key frames");
    }
    return probe;
  }

  Reel reel(Representation source) {
    PassInstead.ifAny(source.obstacle());
    return probes.of(call, segments(source), "").reel();
  }

  List<Segment> segments(Representation source) {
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

  private byte[] bytes(Part part) {
    return fetcher.fetch(call.viewer(), part.target(), part.range()).bytes();
  }

  Part part(Resource resource) {
    return Part.of(resource, links).orElseThrow(() -> new PassInstead(Obstacle.FOREIGN));
  }
}
