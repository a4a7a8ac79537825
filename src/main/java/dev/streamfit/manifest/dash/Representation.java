package dev.streamfit.manifest.dash;

import dev.streamfit.io.Failures;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.ManifestSegment;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.SegmentQuality;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** One representation of an MPD, with what it inherits from its set and period. */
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

  private static final Set<String> CONTAINERS = Set.of("video/mp4", "video/webm", "audio/mp4");

  final Element element;
  private final MpdPeriod period;
  private final ElementHierarchy hierarchy;

  /** What fills a template for one segment. Times count ticks of the template's timescale. */
  public record Slot(long number, long timeTicks, long durationUs) {}

  Representation(MpdPeriod period, Element element) {
    this.period = period;
    this.element = element;
    hierarchy = ElementHierarchy.of(element);
  }

  /** Its own value of an attribute, or its set's; empty if neither has one. */
  public String attribute(String name) {
    return (element.hasAttribute(name) ? element : hierarchy.set()).getAttribute(name);
  }

  public long bitsPerSecond() {
    return Xml.number(attribute("bandwidth"), 0);
  }

  /** Its segments' quality, if the manifest states it. */
  public Optional<SegmentQuality> quality() {
    return qualityProperties().stream()
        .findFirst()
        .map(property -> SegmentQuality.parse(name(), property.getAttribute("value")));
  }

  private String name() {
    return "representation " + attribute("id");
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
    element.insertBefore(appendQuality(element, quality), next);
    period.mpd().representationsChanged();
  }

  static Element appendQuality(Element to, SegmentQuality quality) {
    return Xml.append(
        to, "SupplementalProperty", "schemeIdUri", SegmentQuality.SCHEME, "value", quality.text());
  }

  /** Its size, if it declares one. */
  public Optional<Size> size() {
    return VideoAttributes.parseSize(attribute("width") + "x" + attribute("height"));
  }

  /** Its segments, however they are addressed. {@code index} is read from {@link #index}. */
  public List<ManifestSegment> segments(@Nullable SegmentIndex index, Instant now) {
    if (index == null && !hasTemplate()) {
      return listedSegments(now);
    }
    MediaResource init = init();
    List<ManifestSegment> segments = new ArrayList<>();
    if (index != null) {
      String url = index().orElseThrow().url();
      for (SegmentIndex.Entry entry : index.entries()) {
        MediaResource media = MediaResource.clear(url, entry.range());
        long durationUs = Times.micros((double) entry.durationTicks() / index.timescale());
        segments.add(new ManifestSegment(media, init, 0, durationUs, true, false));
      }
    } else {
      String template = mediaTemplate();
      for (Slot slot : slots(now)) {
        MediaResource media = MediaResource.clear(fill(template, slot), null);
        segments.add(
            new ManifestSegment(media, init, slot.number(), slot.durationUs(), true, false));
      }
    }
    return segments;
  }

  private List<ManifestSegment> listedSegments(Instant now) {
    List<Element> urls = hierarchy.children("SegmentList", "SegmentURL");
    MediaResource init = hasSegmentList() ? init() : null;
    long fixedUs = times().commonDurationUs();
    List<Slot> slots = fixedUs > 0 ? List.of() : slots(now);
    long defaultUs = fixedUs > 0 ? fixedUs : period.durationUs() / Math.max(1, urls.size());
    long firstNumber = times().firstNumber();
    List<ManifestSegment> segments = new ArrayList<>();
    for (int at = 0; at < urls.size(); at++) {
      MediaResource media = resource(urls.get(at), "media", "mediaRange");
      long durationUs = at < slots.size() ? slots.get(at).durationUs() : defaultUs;
      segments.add(new ManifestSegment(media, init, firstNumber + at, durationUs, true, false));
    }
    return segments;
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

  /** Whether it is SDR H.264 in MP4, so that added representations can share its set. */
  public boolean isSdrH264() {
    return attribute("codecs").startsWith("avc")
        && attribute("mimeType").equals("video/mp4")
        && !isHdr();
  }

  /** Whether it is tagged as HDR or wide-gamut. */
  public boolean isHdr() {
    return hierarchy.levels().stream()
        .flatMap(level -> Xml.children(level).stream())
        .anyMatch(ColourDescriptors::isHdr);
  }

  /** The base URL for a representation that is added to the same set. */
  public String adaptationSetBaseUrl() {
    return period.mpd().baseOf(hierarchy.levels().subList(1, hierarchy.levels().size()));
  }

  private String baseUrl() {
    return period.mpd().baseOf(hierarchy.levels());
  }

  private MediaResource resource(Element reference, String urlName, String rangeName) {
    return MediaResource.clear(
        Urls.resolve(baseUrl(), reference.getAttribute(urlName)),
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
    boolean addressable =
        hasTemplate()
            ? !hierarchy.attribute("SegmentTemplate", "initialization").isEmpty()
            : hasSegmentList() || !indexRange().isEmpty();
    boolean standalone = attribute("dependencyId").isEmpty() && !attribute("codecs").contains(",");
    return addressable && standalone && CONTAINERS.contains(attribute("mimeType"))
        ? Optional.empty()
        : Optional.of(PassThroughReason.UNSUPPORTED);
  }

  private String indexRange() {
    return hierarchy.attribute("SegmentBase", "indexRange");
  }

  private boolean hasTemplate() {
    return !hierarchy.attribute("SegmentTemplate", "media").isEmpty();
  }

  /** Where the segment index is, if the representation is a single file. */
  public Optional<MediaResource> index() {
    return hasTemplate() || hasSegmentList() || indexRange().isEmpty()
        ? Optional.empty()
        : Optional.of(MediaResource.clear(baseUrl(), range(indexRange())));
  }

  public MediaResource init() {
    if (hasTemplate()) {
      String url = fill(template("initialization"), Map.of("", "$"));
      return MediaResource.clear(Urls.resolve(baseUrl(), url), null);
    }
    if (!listedInit().isEmpty()) {
      return resource(listedInit().get(0), "sourceURL", "range");
    }
    return MediaResource.clear(baseUrl(), range("0-" + (range(indexRange()).offset() - 1)));
  }

  private ByteRange range(String text) {
    try {
      return ByteRange.parse(text);
    } catch (IllegalArgumentException e) {
      throw Failures.badInput(name(), String.valueOf(e.getMessage()), e);
    }
  }

  /** The absolute URL template of its segments, with only the number and time left to fill. */
  public String mediaTemplate() {
    return Urls.resolve(baseUrl(), template("media").replace("%d$", "$"));
  }

  private String template(String name) {
    return fill(
        hierarchy.attribute("SegmentTemplate", name),
        Map.of("RepresentationID", attribute("id"), "Bandwidth", attribute("bandwidth")));
  }

  /** The URL that a template gives for one segment. */
  public static String fill(String template, Slot slot) {
    return fill(template, Map.of("Number", slot.number(), "Time", slot.timeTicks(), "", "$"));
  }

  private static String fill(String template, Map<String, ?> values) {
    return IDENTIFIER.matcher(template).replaceAll(found -> expand(found, values));
  }

  /** An identifier's zero-padded value, or the identifier itself if it has none. */
  private static String expand(MatchResult identifier, Map<String, ?> values) {
    Object value = values.get(identifier.group(1));
    if (value == null) {
      return Matcher.quoteReplacement(identifier.group());
    }
    long padding =
        Xml.number(Objects.toString(identifier.group(2), ""), 0) - value.toString().length();
    return Matcher.quoteReplacement("0".repeat((int) Math.max(0, padding)) + value);
  }

  /** The template's segments; if live with no timeline, the newest complete ones. */
  public List<Slot> slots(Instant now) {
    long spanUs = period.durationUs();
    if (period.mpd().isLive()) {
      long ageUs = period.mpd().ageUs(now) - period.startUs();
      spanUs = spanUs == 0 ? ageUs : Math.min(ageUs, spanUs);
    }
    return times().slots(spanUs, period.mpd().isLive());
  }

  private SegmentTimes times() {
    return new SegmentTimes(hierarchy, hasTemplate() ? "SegmentTemplate" : "SegmentList");
  }

  /** Gives an added representation the same segments as {@code source}, in a list of URLs. */
  public void setSegmentList(Representation source, String initUrl, List<String> urls) {
    setSegmentList(source, initUrl, urls, null);
  }

  /** The source may be addressed in any way. {@code index} is that of a single file. */
  Element setSegmentList(
      Representation source, String initUrl, List<String> urls, @Nullable SegmentIndex index) {
    Element list = Xml.append(element, "SegmentList");
    Xml.append(list, "Initialization", "sourceURL", initUrl);
    source.copyTimingTo(list, index);
    urls.forEach(url -> Xml.append(list, "SegmentURL", "media", url));
    return list;
  }

  /** Likewise, by a template. {@code index} is that of a source that is a single file. */
  public void setTemplate(
      Representation source, String initUrl, String mediaUrl, @Nullable SegmentIndex index) {
    Element template =
        Xml.append(element, "SegmentTemplate", "initialization", initUrl, "media", mediaUrl);
    source.copyTimingTo(template, index);
  }

  private void copyTimingTo(Element addressing, @Nullable SegmentIndex index) {
    if (index == null) {
      times().copyTo(addressing);
      return;
    }
    long timescale = Math.max(1, hierarchy.number("SegmentBase", "timescale", 1));
    double rescale = (double) index.timescale() / timescale;
    long offset = hierarchy.number("SegmentBase", "presentationTimeOffset", 0);
    addressing.setAttribute("presentationTimeOffset", Long.toString(Math.round(offset * rescale)));
    long[] ticks = index.entries().stream().mapToLong(SegmentIndex.Entry::durationTicks).toArray();
    SegmentTimes.writeTimeline(addressing, index.timescale(), 1, index.startTicks(), ticks);
  }

  /** Copies in what it inherits from its set's {@code SegmentBase}, so that this can be removed. */
  void inheritSegmentBase(Element shared) {
    Element own = Xml.childOrAppend(element, "SegmentBase");
    Xml.attributeNames(shared).stream()
        .filter(name -> !own.hasAttribute(name))
        .forEach(name -> own.setAttribute(name, shared.getAttribute(name)));
    Xml.children(shared).stream()
        .filter(child -> Xml.child(own, Xml.localName(child)).isEmpty())
        .forEach(child -> own.appendChild(child.cloneNode(true)));
  }
}
