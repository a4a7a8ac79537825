package dev.streamfit.proxy.manifest;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SoundRendition;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.SegmentSpec;
import dev.streamfit.proxy.request.ShortLinks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes the signed targets of an added rendition's segments and init segments.
 *
 * @param longForm the parameters that name the rendition in a segment's link
 * @param shortForm those that stand for them and for the segment's own
 * @param initParameters empty if init segments stay the origin's
 * @param kbps 0 if the links state no rate
 * @param predecessors how many segments before it a segment needs
 */
record SegmentLinks(
    RequestContext context,
    Map<String, String> longForm,
    Function<SegmentSpec, Map<String, String>> shortForm,
    Map<String, String> initParameters,
    int kbps,
    int predecessors) {
  static SegmentLinks of(
      RequestContext context, Rendition rendition, @Nullable CodecConfig config, int kbps) {
    return new SegmentLinks(
        context,
        ResourceKind.SEGMENT.parameters(rendition, 0),
        spec -> ShortLinks.parameters(rendition, spec),
        config == null ? Map.of() : ResourceKind.INIT.parameters(rendition, config),
        kbps,
        rendition.predecessors());
  }

  static SegmentLinks of(RequestContext context, SoundRendition sound) {
    return new SegmentLinks(
        context,
        SegmentSpec.parameters(ResourceKind.SEGMENT, sound),
        spec -> ShortLinks.parameters(sound, spec),
        SegmentSpec.parameters(ResourceKind.INIT, sound),
        0,
        SoundRendition.PREDECESSORS);
  }

  Map<String, String> parameters(SegmentSpec spec) {
    return spec.addTo(withRate(longForm));
  }

  private Map<String, String> withRate(Map<String, String> parameters) {
    Map<String, String> all = new TreeMap<>(parameters);
    if (kbps > 0) {
      all.put(Request.KBPS, Integer.toString(kbps));
    }
    return context.keepAuto(all);
  }

  /** As the proxy remembers a segment, for prefetching. */
  String unsigned(SegmentSpec spec) {
    return UrlSigner.NONE.link(spec.media().target(), parameters(spec));
  }

  String segment(SegmentSpec spec, boolean brief) {
    return context
        .signer()
        .link(
            spec.media().target(),
            brief ? withRate(shortForm.apply(spec)) : parameters(spec),
            brief);
  }

  boolean replacesInit() {
    return !initParameters.isEmpty();
  }

  String init(OriginPart init) {
    return context
        .signer()
        .link(init.target(), SegmentSpec.of(init, null, null).addTo(new TreeMap<>(initParameters)));
  }

  /** One segment of a list, with the predecessors that it needs. */
  SegmentSpec specOf(List<ManifestSegment> segments, int at, boolean live) {
    UrlMapper links = context.urlMapper();
    ManifestSegment segment = segments.get(at);
    OriginPart part = OriginPart.require(segment.media(), links);
    List<OriginPart> previous = new ArrayList<>();
    for (int back = at;
        back > 0
            && previous.size() < predecessors
            && segments.get(back).continuous()
            && OriginPart.canFetch(segments.get(back - 1), links);
        back--) {
      previous.add(0, OriginPart.require(segments.get(back - 1).media(), links));
    }
    if (live && predecessors > 0) {
      List<OriginPart> known = context.node().playlists.predecessors(part, previous);
      previous = known.subList(Math.max(0, known.size() - predecessors), known.size());
    }
    boolean endsRun = at + 1 == segments.size() || !segments.get(at + 1).continuous();
    boolean last = predecessors > 0 && !live && endsRun;
    OriginPart init = segment.init() == null ? null : OriginPart.require(segment.init(), links);
    return new SegmentSpec(
        part, init, previous, null, segment.number(), segment.durationUs(), last);
  }
}
