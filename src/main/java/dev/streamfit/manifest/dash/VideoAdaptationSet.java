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
import org.w3c.dom.Element;

/** An adaptation set with video, and the edits that add and remove representations. */
public final class VideoAdaptationSet {
  private static final Set<String> ADDRESSING =
      Set.of("BaseURL", "SegmentBase", "SegmentList", "SegmentTemplate", "SubRepresentation");

  /** Attributes that describe the source's codec or rank, and so not an added representation. */
  private static final Pattern SOURCE_ONLY_ATTRIBUTES =
      Pattern.compile(
          "qualityRanking|mediaStreamStructureId|profiles|segmentProfiles|(\\w+:)?supplemental(Codecs|Profiles)");

  private static final Set<String> RANKING = Set.of("width", "height", "frameRate");

  /** The schema puts these behind a role. */
  private static final Set<String> AFTER_ROLES = Set.of("Rating", "Viewpoint", "ContentComponent");

  private static final String SWITCHING_SCHEME = "(?i).*(adaptation-?set-?switching).*";
  private static final String ROLE_SCHEME = "urn:mpeg:dash:role:2011";

  private final Mpd mpd;
  private final MpdPeriod period;
  private final Element set;
  private final List<Representation> representations;

  VideoAdaptationSet(MpdPeriod period, Element set) {
    this.period = period;
    this.set = set;
    mpd = period.mpd();
    representations = period.representations(set, "video");
  }

  /** 0 if it is not stated. */
  public long periodDurationUs() {
    return period.durationUs();
  }

  /** The origin's representations, without added ones. */
  public List<Representation> representations() {
    return representations;
  }

  /** The rate to allow for audio: the highest of each audio set's lowest rates. */
  public long audioBitsPerSecond() {
    return audioSets().stream()
        .mapToLong(audio -> audio.cheapest().bitsPerSecond())
        .max()
        .orElse(0);
  }

  /** Those of its period. */
  public List<AudioAdaptationSet> audioSets() {
    return period.audioSets();
  }

  /** Whether another set is another encoding of the same video in the same period. */
  public boolean hasSameContentAs(VideoAdaptationSet other) {
    return period.element().isSameNode(other.period.element())
        && contentLabels().equals(other.contentLabels());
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

  /** Removes a representation, and the set if that leaves it empty. */
  public void remove(Representation representation) {
    set.removeChild(representation.element);
    if (Xml.children(set, "Representation").isEmpty()) {
      period.element().removeChild(set);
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
    for (Element child : Xml.children(set)) {
      String name = Xml.localName(child);
      if (!name.equals("Representation") && (replacing || !name.equals("Role"))) {
        added.appendChild(child.cloneNode(true));
      }
    }
    removeSourceDetails(added, true);
    Stream.of("codecs", "width", "height", "sar", "frameRate").forEach(added::removeAttribute);
    Stream.of("subsegmentAlignment", "subsegmentStartsWithSAP").forEach(added::removeAttribute);
    added.setAttribute("mimeType", "video/mp4");
    added.setAttribute("segmentAlignment", "true");
    List<Element> sets = period.sets();
    if (!replacing) {
      long lastId =
          sets.stream().mapToLong(each -> Xml.number(each.getAttribute("id"), 0)).max().orElse(0);
      added.setAttribute("id", Long.toString(lastId + 1));
      added.setAttribute("selectionPriority", "0");
      Xml.insert(
          added, AFTER_ROLES::contains, "Role", "schemeIdUri", ROLE_SCHEME, "value", "alternate");
    }
    period
        .element()
        .insertBefore(added, (replacing ? set : sets.get(sets.size() - 1)).getNextSibling());
    return new VideoAdaptationSet(period, added);
  }

  /** Strips a copy of the source's element of what is untrue of the transcoded media. */
  static void removeSourceDetails(Element copy, boolean coloursChange) {
    for (Element child : Xml.children(copy)) {
      if (ADDRESSING.contains(Xml.localName(child))
          || (coloursChange && ColourDescriptors.isColourDescriptor(child))
          || child.getAttribute("schemeIdUri").matches(SWITCHING_SCHEME)) {
        copy.removeChild(child);
      }
    }
    if (Xml.children(copy).isEmpty()) {
      copy.setTextContent("");
    }
    Xml.attributeNames(copy).stream()
        .filter(SOURCE_ONLY_ATTRIBUTES.asMatchPredicate())
        .forEach(copy::removeAttribute);
  }

  /** Adds a representation that is made from {@code source}. The caller gives it its segments. */
  public Representation add(Representation source, long bitsPerSecond, VideoAttributes video) {
    boolean besideSource = source.element.getParentNode().isSameNode(set);
    Element added = (Element) source.element.cloneNode(true);
    removeSourceDetails(added, !besideSource);
    added.setAttribute("id", source.attribute("id") + "-fit" + bitsPerSecond / 1000);
    added.setAttribute("bandwidth", Long.toString(bitsPerSecond));
    if (added.hasAttribute("mimeType")) {
      added.setAttribute("mimeType", "video/mp4");
    }
    if (source.attribute("scanType").equals("interlaced")) {
      override(added, "scanType", "progressive");
    }
    Map<String, String> attributes = attributesOf(video);
    // Players rank by these only where all representations have them.
    RANKING.stream()
        .filter(name -> besideSource && source.attribute(name).isEmpty())
        .forEach(attributes::remove);
    attributes.forEach((name, value) -> override(added, name, value));
    if (besideSource && source.element.hasAttribute("qualityRanking")) {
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
    Representation representation = new Representation(period, added);
    representation.removeQuality();
    return representation;
  }

  /** The rank of the best cheaper representation, or else the last. Lower is better. */
  private long qualityRanking(long bitsPerSecond) {
    List<Element> all = Xml.children(set, "Representation");
    ToLongFunction<Element> ranking = each -> Xml.number(each.getAttribute("qualityRanking"), 0);
    return all.stream()
        .filter(each -> Xml.number(each.getAttribute("bandwidth"), 0) < bitsPerSecond)
        .mapToLong(ranking)
        .min()
        .orElseGet(() -> all.stream().mapToLong(ranking).max().orElse(0) + 1);
  }

  static Map<String, String> attributesOf(VideoAttributes video) {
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

  /** Sets an attribute. A value on the set would apply to all, so it moves to the others. */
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
