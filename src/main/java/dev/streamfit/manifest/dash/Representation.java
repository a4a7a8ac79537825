package dev.streamfit.manifest.dash;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.hls.AttributeList;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** One video representation of an MPD, with what it inherits from its set and period. */
public final class Representation {
  private static final Pattern IDENTIFIER = Pattern.compile("\\$(\\w*)(?:%0?(\\d{0,2})d)?\\$");

  /** The schema puts these ahead of a supplemental property. */
  private static final Set<String> BEFORE_PROPERTIES =
      Set.of(
          "FramePacking",
          "AudioChannelConfiguration",
          "ContentProtection",
          "OutputProtection",
          "EssentialProperty");

  private static final Set<String> CONTAINERS = Set.of("video/mp4", "video/webm");

  private final Mpd mpd;
  private final Element element;
  private final ElementHierarchy hierarchy;
  private final long periodStartUs;
  private final long periodDurationUs;

  /** What fills a template for one segment. Times count ticks of the template's timescale. */
  public record Slot(long number, long timeTicks, long durationUs) {}

  Representation(Mpd mpd, Element element, long periodStartUs, long periodDurationUs) {
    this.mpd = mpd;
    this.element = element;
    hierarchy = ElementHierarchy.of(element);
    this.periodStartUs = periodStartUs;
    this.periodDurationUs = periodDurationUs;
  }

  /** Another representation of the same set. */
  Representation sibling(Element other) {
    return new Representation(mpd, other, periodStartUs, periodDurationUs);
  }

  Element element() {
    return element;
  }

  /** Its own value of an attribute, or its set's; empty if neither has one. */
  public String attribute(String name) {
    return element.hasAttribute(name)
        ? element.getAttribute(name)
        : hierarchy.set().getAttribute(name);
  }

  public long bitsPerSecond() {
    return Xml.number(attribute("bandwidth"), 0);
  }

  /** Its segments' quality, if the manifest states it. */
  public Optional<SegmentQuality> quality() {
    return qualityProperties().stream()
        .findFirst()
        .map(
            property ->
                SegmentQuality.parse(
                    "representation " + attribute("id"), property.getAttribute("value")));
  }

  private List<Element> qualityProperties() {
    return Xml.children(element, "SupplementalProperty").stream()
        .filter(property -> property.getAttribute("schemeIdUri").equals(SegmentQuality.SCHEME))
        .toList();
  }

  void removeQuality() {
    qualityProperties().forEach(element::removeChild);
  }

  /** States its segments' quality, in a property that players may ignore. */
  public void setQuality(SegmentQuality quality) {
    removeQuality();
    Element next = Xml.firstChild(element, name -> !BEFORE_PROPERTIES.contains(name));
    element.insertBefore(quality.appendTo(element), next);
    mpd.representationsChanged();
  }

  /** Its size, if it declares one. */
  public Optional<Size> size() {
    return AttributeList.size(attribute("width") + "x" + attribute("height"));
  }

  /** Its segments, however they are addressed. {@code index} is what {@link #index} leads to. */
  public List<ManifestSegment> segments(@Nullable SegmentIndex index, Instant now) {
    if (index != null) {
      MediaResource init = init();
      String url = index().orElseThrow().url();
      return index.entries().stream()
          .map(
              entry ->
                  new ManifestSegment(
                      MediaResource.clear(url, entry.range()),
                      init,
                      0,
                      Times.micros((double) entry.durationTicks() / index.timescale()),
                      true))
          .toList();
    }
    if (!hasTemplate()) {
      return listedSegments(now);
    }
    MediaResource init = init();
    String template = mediaTemplate();
    return slots(now).stream()
        .map(
            slot ->
                new ManifestSegment(
                    MediaResource.clear(fill(template, slot), null),
                    init,
                    slot.number(),
                    slot.durationUs(),
                    true))
        .toList();
  }

  private List<ManifestSegment> listedSegments(Instant now) {
    List<Element> urls = hierarchy.children("SegmentList", "SegmentURL");
    MediaResource init = hasSegmentList() ? init() : null;
    SegmentTimes times = times();
    List<Slot> slots = times.commonDurationUs() > 0 ? List.of() : slots(now);
    long usualUs =
        times.commonDurationUs() > 0
            ? times.commonDurationUs()
            : periodDurationUs / Math.max(1, urls.size());
    long firstNumber = times.firstNumber();
    return IntStream.range(0, urls.size())
        .mapToObj(
            at ->
                new ManifestSegment(
                    resource(urls.get(at), "media", "mediaRange"),
                    init,
                    firstNumber + at,
                    at < slots.size() ? slots.get(at).durationUs() : usualUs,
                    true))
        .toList();
  }

  /** Whether its segments, and its init segment, are in a {@code SegmentList}. */
  public boolean hasSegmentList() {
    return !hasTemplate()
        && !hierarchy.children("SegmentList", "SegmentURL").isEmpty()
        && !listedInit().isEmpty();
  }

  private List<Element> listedInit() {
    List<Element> own = hierarchy.children("SegmentList", "Initialization");
    return own.isEmpty() ? hierarchy.children("SegmentBase", "Initialization") : own;
  }

  /** Whether it is H.264 in standard colours, as ours is, so that both may stand in one set. */
  public boolean isSdrH264() {
    return attribute("codecs").startsWith("avc")
        && attribute("mimeType").equals("video/mp4")
        && !isHdr();
  }

  /** Whether it is labelled as high in dynamic range or wide in gamut. */
  public boolean isHdr() {
    return hierarchy.levels().stream()
        .flatMap(level -> Xml.children(level).stream())
        .anyMatch(ColourDescriptors::isHdr);
  }

  /** The URL against which the links of a representation that is added beside it are resolved. */
  public String adaptationSetBaseUrl() {
    return mpd.baseOf(
        new ElementHierarchy(hierarchy.levels().subList(1, hierarchy.levels().size())));
  }

  private MediaResource resource(Element reference, String urlName, String rangeName) {
    return MediaResource.clear(
        Urls.resolve(mpd.baseOf(hierarchy), reference.getAttribute(urlName)),
        reference.hasAttribute(rangeName) ? range(reference.getAttribute(rangeName)) : null);
  }

  /** Why its segments cannot be adapted, if they cannot. */
  public Optional<PassThroughReason> passThroughReason() {
    if (!hierarchy.elements("ContentProtection").isEmpty()) {
      return Optional.of(PassThroughReason.DRM);
    }
    if (hierarchy.attribute(times().addressing(), "availabilityTimeComplete").equals("false")) {
      return Optional.of(PassThroughReason.LOW_LATENCY);
    }
    if (hierarchy.elements("EssentialProperty").stream()
        .anyMatch(property -> property.getAttribute("schemeIdUri").contains("trickmode"))) {
      return Optional.of(PassThroughReason.TRICK_PLAY);
    }
    boolean addressed =
        hasTemplate()
            ? !hierarchy.attribute("SegmentTemplate", "initialization").isEmpty()
            : hasSegmentList() || !hierarchy.attribute("SegmentBase", "indexRange").isEmpty();
    boolean alone = attribute("dependencyId").isEmpty() && !attribute("codecs").contains(",");
    return addressed && alone && CONTAINERS.contains(attribute("mimeType"))
        ? Optional.empty()
        : Optional.of(PassThroughReason.UNSUPPORTED);
  }

  private boolean hasTemplate() {
    return !hierarchy.attribute("SegmentTemplate", "media").isEmpty();
  }

  /** Where the segment index is, if the representation is a single file. */
  public Optional<MediaResource> index() {
    return hasTemplate()
            || hasSegmentList()
            || hierarchy.attribute("SegmentBase", "indexRange").isEmpty()
        ? Optional.empty()
        : Optional.of(
            MediaResource.clear(
                mpd.baseOf(hierarchy), range(hierarchy.attribute("SegmentBase", "indexRange"))));
  }

  public MediaResource init() {
    String base = mpd.baseOf(hierarchy);
    if (hasTemplate()) {
      return MediaResource.clear(
          Urls.resolve(
              base,
              fill(
                  withIdentifiers(hierarchy.attribute("SegmentTemplate", "initialization")),
                  Map.of("", "$"))),
          null);
    }
    if (!listedInit().isEmpty()) {
      return resource(listedInit().get(0), "sourceURL", "range");
    }
    return MediaResource.clear(
        base, range("0-" + (range(hierarchy.attribute("SegmentBase", "indexRange")).offset() - 1)));
  }

  private ByteRange range(String text) {
    try {
      return ByteRange.parse(text);
    } catch (IllegalArgumentException e) {
      throw new StreamfitException(
          Kind.BAD_INPUT, "representation " + attribute("id") + ": " + e.getMessage(), e);
    }
  }

  /**
   * The absolute template of its segments' URLs, in which only the number and the time are open.
   */
  public String mediaTemplate() {
    return Urls.resolve(
        mpd.baseOf(hierarchy),
        withIdentifiers(hierarchy.attribute("SegmentTemplate", "media")).replace("%d$", "$"));
  }

  private String withIdentifiers(String template) {
    return fill(
        template, Map.of("RepresentationID", attribute("id"), "Bandwidth", attribute("bandwidth")));
  }

  /** The URL that a template gives for one segment. */
  public static String fill(String template, Slot slot) {
    return fill(
        template,
        Map.of(
            "Number",
            Long.toString(slot.number()),
            "Time",
            Long.toString(slot.timeTicks()),
            "",
            "$"));
  }

  private static String fill(String template, Map<String, String> values) {
    return IDENTIFIER
        .matcher(template)
        .replaceAll(
            found -> {
              String value = values.get(found.group(1));
              int width = (int) Xml.number(Objects.toString(found.group(2), ""), 0);
              return Matcher.quoteReplacement(
                  value == null
                      ? found.group()
                      : "0".repeat(Math.max(0, width - value.length())) + value);
            });
  }

  /** The template's segments; of a live one without a timeline, the latest that are complete. */
  public List<Slot> slots(Instant now) {
    long spanUs = periodDurationUs;
    if (mpd.isLive()) {
      spanUs = Math.min(mpd.ageUs(now) - periodStartUs, spanUs == 0 ? Long.MAX_VALUE : spanUs);
    }
    return times().slots(spanUs, mpd.isLive());
  }

  private SegmentTimes times() {
    return new SegmentTimes(hierarchy, hasTemplate() ? "SegmentTemplate" : "SegmentList");
  }

  /** Gives a template or a list the times of this representation's segments. */
  void copyTiming(Element template, @Nullable SegmentIndex index) {
    if (index == null) {
      times().copyTo(template);
      return;
    }
    double rescale =
        (double) index.timescale()
            / Math.max(1, Xml.number(hierarchy.attribute("SegmentBase", "timescale"), 1));
    long offset =
        Math.round(
            Xml.number(hierarchy.attribute("SegmentBase", "presentationTimeOffset"), 0) * rescale);
    template.setAttribute("timescale", Long.toString(index.timescale()));
    template.setAttribute("presentationTimeOffset", Long.toString(offset));
    template.setAttribute("startNumber", "1");
    SegmentTimelineWriter.append(
        template,
        index.startTicks(),
        index.entries().stream().map(SegmentIndex.Entry::durationTicks).toList());
  }

  /** Takes over what it inherits from its set's {@code SegmentBase}. */
  void inheritSegmentBase(Element shared) {
    Element own =
        Xml.child(element, "SegmentBase").orElseGet(() -> Xml.append(element, "SegmentBase"));
    for (int at = 0; at < shared.getAttributes().getLength(); at++) {
      Node attribute = shared.getAttributes().item(at);
      if (!own.hasAttribute(attribute.getNodeName())) {
        own.setAttribute(attribute.getNodeName(), attribute.getNodeValue());
      }
    }
    Xml.children(shared).stream()
        .filter(child -> Xml.child(own, Xml.localName(child)).isEmpty())
        .forEach(child -> own.appendChild(child.cloneNode(true)));
  }
}
