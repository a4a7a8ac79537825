package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.VideoAttributes;
import dev.streamfit.picture.Ratio;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** An adaptation set with video, and the edits that add and remove representations. */
public final class VideoAdaptationSet {
  private static final Set<String> ADDRESSING =
      Set.of("BaseURL", "SegmentBase", "SegmentList", "SegmentTemplate", "SubRepresentation");

  /** True of the source's codec or of its place among the origin's, but not of ours. */
  private static final Pattern SOURCE_ONLY_ATTRIBUTES =
      Pattern.compile(
          "qualityRanking|mediaStreamStructureId|profiles|segmentProfiles|(\\w+:)?supplemental(Codecs|Profiles)");

  private static final Set<String> RANKING = Set.of("width", "height", "frameRate");

  /** The schema puts these behind a role. */
  private static final Set<String> AFTER_ROLES = Set.of("Rating", "Viewpoint", "ContentComponent");

  private final Mpd mpd;
  private final Element period;
  private final Element set;
  private final long periodStartUs;
  private final long periodDurationUs;
  private final List<Representation> representations;

  VideoAdaptationSet(Mpd mpd, Element set, long periodStartUs, long periodDurationUs) {
    this.mpd = mpd;
    this.set = set;
    period = (Element) set.getParentNode();
    this.periodStartUs = periodStartUs;
    this.periodDurationUs = periodDurationUs;
    representations =
        Xml.children(set, "Representation").stream()
            .filter(element -> carries("video", element))
            .map(element -> new Representation(mpd, element, periodStartUs, periodDurationUs))
            .toList();
  }

  private static boolean carries(String type, Element representation) {
    Element set = (Element) representation.getParentNode();
    return Stream.of(
            representation.getAttribute("mimeType"),
            set.getAttribute("mimeType"),
            set.getAttribute("contentType"))
        .anyMatch(text -> text.startsWith(type));
  }

  /** 0 if it is not stated. */
  public long periodDurationUs() {
    return periodDurationUs;
  }

  /** Those that the origin wrote. */
  public List<Representation> representations() {
    return representations;
  }

  /** What the period's audio takes: the cheapest representation of its dearest set. */
  public long audioBitsPerSecond() {
    return Xml.children(period, "AdaptationSet").stream()
        .mapToLong(
            other ->
                Xml.children(other, "Representation").stream()
                    .filter(element -> carries("audio", element))
                    .mapToLong(element -> Xml.number(element.getAttribute("bandwidth"), 0))
                    .min()
                    .orElse(0))
        .max()
        .orElse(0);
  }

  /** Whether another set is the same picture, in the same period, coded in another way. */
  public boolean hasSameContentAs(VideoAdaptationSet other) {
    return period.isSameNode(other.period) && contentLabels().equals(other.contentLabels());
  }

  private List<String> contentLabels() {
    return Stream.concat(
            Stream.of(set.getAttribute("lang").replace("und", "")),
            Stream.of("Role", "Viewpoint", "Accessibility")
                .flatMap(name -> Xml.children(set, name).stream())
                .map(descriptor -> descriptor.getAttribute("value"))
                .filter(value -> !value.equals("main")))
        .toList();
  }

  /** Removes a representation, and the set with its last. */
  public void remove(Representation representation) {
    set.removeChild(representation.element());
    if (Xml.children(set, "Representation").isEmpty()) {
      period.removeChild(set);
    }
    mpd.representationsChanged();
  }

  /**
   * Adds an empty set for H.264 that is made from this one's video.
   *
   * @param replacing whether this one is about to go. If not, players that can play it are told to
   *     prefer it: dash.js goes by the priority, Shaka and ExoPlayer by the role.
   */
  public VideoAdaptationSet addH264Set(boolean replacing) {
    Element added = (Element) set.cloneNode(false);
    Xml.children(set).stream()
        .filter(
            child ->
                !Xml.localName(child).equals("Representation")
                    && (replacing || !Xml.localName(child).equals("Role")))
        .forEach(child -> added.appendChild(child.cloneNode(true)));
    removeSourceDetails(added, true);
    Stream.of(
            "codecs",
            "width",
            "height",
            "sar",
            "frameRate",
            "subsegmentAlignment",
            "subsegmentStartsWithSAP")
        .forEach(added::removeAttribute);
    added.setAttribute("mimeType", "video/mp4");
    added.setAttribute("segmentAlignment", "true");
    List<Element> sets = Xml.children(period, "AdaptationSet");
    if (!replacing) {
      long lastId =
          sets.stream().mapToLong(each -> Xml.number(each.getAttribute("id"), 0)).max().orElse(0);
      added.setAttribute("id", Long.toString(lastId + 1));
      added.setAttribute("selectionPriority", "0");
      Element next = Xml.firstChild(added, AFTER_ROLES::contains);
      added.insertBefore(
          Xml.append(added, "Role", "schemeIdUri", "urn:mpeg:dash:role:2011", "value", "alternate"),
          next);
    }
    period.insertBefore(added, (replacing ? set : sets.get(sets.size() - 1)).getNextSibling());
    return new VideoAdaptationSet(mpd, added, periodStartUs, periodDurationUs);
  }

  /** Removes from a copy of the source's element what would be false of ours. */
  private static void removeSourceDetails(Element copy, boolean coloursChange) {
    Xml.children(copy).stream()
        .filter(
            child ->
                ADDRESSING.contains(Xml.localName(child))
                    || (coloursChange && ColourDescriptors.isColourDescriptor(child))
                    || child
                        .getAttribute("schemeIdUri")
                        .matches("(?i).*(adaptation-?set-?switching).*"))
        .forEach(copy::removeChild);
    if (Xml.children(copy).isEmpty()) {
      copy.setTextContent("");
    }
    Xml.attributeNames(copy).stream()
        .filter(SOURCE_ONLY_ATTRIBUTES.asMatchPredicate())
        .forEach(copy::removeAttribute);
  }

  /**
   * Adds a representation with the same segments as {@code source}, at the URLs of a template.
   *
   * @param index the segments of a source that has a segment index instead of a template
   */
  public Representation add(
      Representation source,
      long bitsPerSecond,
      VideoAttributes video,
      String initUrl,
      String mediaTemplate,
      @Nullable SegmentIndex index) {
    Representation added = addWithoutSegments(source, bitsPerSecond, video);
    Element template =
        Xml.append(
            added.element(), "SegmentTemplate", "initialization", initUrl, "media", mediaTemplate);
    source.copyTiming(template, index);
    return added;
  }

  /** Adds a representation with the same segments as {@code source}, which lists them. */
  public Representation addWithSegmentList(
      Representation source,
      long bitsPerSecond,
      VideoAttributes video,
      String initUrl,
      List<String> urls) {
    Representation added = addWithoutSegments(source, bitsPerSecond, video);
    Element list = Xml.append(added.element(), "SegmentList");
    Xml.append(list, "Initialization", "sourceURL", initUrl);
    source.copyTiming(list, null);
    urls.forEach(url -> Xml.append(list, "SegmentURL", "media", url));
    return added;
  }

  private Representation addWithoutSegments(
      Representation source, long bitsPerSecond, VideoAttributes video) {
    boolean besideSource = source.element().getParentNode().isSameNode(set);
    Element added = (Element) source.element().cloneNode(true);
    removeSourceDetails(added, !besideSource);
    added.setAttribute("id", source.attribute("id") + "-fit" + bitsPerSecond / 1000);
    added.setAttribute("bandwidth", Long.toString(bitsPerSecond));
    if (added.hasAttribute("mimeType")) {
      added.setAttribute("mimeType", "video/mp4");
    }
    if (source.attribute("scanType").equals("interlaced")) {
      override(added, "scanType", "progressive");
    }
    attributesOf(video)
        .forEach(
            (name, value) -> {
              // Players rank by these only where all representations have them.
              if (!besideSource || !RANKING.contains(name) || !source.attribute(name).isEmpty()) {
                override(added, name, value);
              }
            });
    if (besideSource && source.element().hasAttribute("qualityRanking")) {
      added.setAttribute("qualityRanking", Long.toString(qualityRanking(bitsPerSecond)));
    }
    lowerBound("minBandwidth", bitsPerSecond);
    lowerBound("minWidth", video.size().width());
    lowerBound("minHeight", video.size().height());
    Stream.of("minFrameRate", "bitstreamSwitching").forEach(set::removeAttribute);

    // A SegmentBase of the set would be inherited, and clash with the template.
    for (Element shared : Xml.children(set, "SegmentBase")) {
      representations.forEach(each -> each.inheritSegmentBase(shared));
      set.removeChild(shared);
    }
    // Last, since FFmpeg would give a first representation's init segment to those that name none.
    set.appendChild(added);
    set.appendChild(set.getOwnerDocument().createTextNode("\n"));
    mpd.representationsChanged();
    Representation representation = source.sibling(added);
    representation.removeQuality();
    return representation;
  }

  /** That of the best one that is cheaper, or else a place behind all. The lowest is the best. */
  private long qualityRanking(long bitsPerSecond) {
    List<Element> all = Xml.children(set, "Representation");
    ToLongFunction<Element> ranking = each -> Xml.number(each.getAttribute("qualityRanking"), 0);
    return all.stream()
        .filter(each -> Xml.number(each.getAttribute("bandwidth"), 0) < bitsPerSecond)
        .mapToLong(ranking)
        .min()
        .orElseGet(() -> all.stream().mapToLong(ranking).max().orElse(0) + 1);
  }

  public static Map<String, String> attributesOf(VideoAttributes video) {
    Ratio fps = video.frameRate();
    return new TreeMap<>(
        Map.of(
            "codecs", video.codec(),
            "width", Integer.toString(video.size().width()),
            "height", Integer.toString(video.size().height()),
            "sar", video.pixelAspect().numerator() + ":" + video.pixelAspect().denominator(),
            "frameRate",
                fps.denominator() == 1 ? Integer.toString(fps.numerator()) : fps.toString()));
  }

  /**
   * What the set says must hold for all its representations, so a value that differs moves down.
   */
  private void override(Element added, String name, String value) {
    if (set.hasAttribute(name)) {
      for (Element other : Xml.children(set, "Representation")) {
        if (!other.hasAttribute(name)) {
          other.setAttribute(name, set.getAttribute(name));
        }
      }
      set.removeAttribute(name);
    }
    added.setAttribute(name, value);
  }

  private void lowerBound(String bound, long value) {
    if (Xml.number(set.getAttribute(bound), 0) > value) {
      set.setAttribute(bound, Long.toString(value));
    }
  }
}
