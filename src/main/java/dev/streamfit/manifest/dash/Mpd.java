package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.Urls;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** A DASH manifest, edited as a DOM so that whatever is not understood survives. */
public final class Mpd {
  private static final Pattern START = Pattern.compile("<(\\w+:)?MPD[\\s>]");
  private static final String LIVE_PROFILE = "urn:mpeg:dash:profile:isoff-live:2011";
  private static final Set<String> URL_ELEMENTS = Set.of("PatchLocation", "ContentSteering");
  private static final List<String> URL_ATTRIBUTES =
      List.of("media", "initialization", "index", "sourceURL", "xlink:href");

  private final String url;
  private final Document document;
  private final Element root;
  private boolean edited;

  /**
   * Reads the manifest that was found at the absolute {@code url}, and that messages call {@code
   * name}.
   */
  public Mpd(String name, String url, String text) {
    this.url = url;
    document = Xml.parse(name, text);
    root = document.getDocumentElement();
  }

  /** Whether a text starts like an MPD. */
  public static boolean recognises(String text) {
    return text.stripLeading().startsWith("<") && START.matcher(text).find();
  }

  public boolean isLive() {
    return root.getAttribute("type").equals("dynamic");
  }

  /** Whether anything differs from the text that was read. */
  public boolean isEdited() {
    return edited;
  }

  /** The adaptation sets with video, of every period. */
  public List<VideoAdaptationSet> videoSets() {
    List<VideoAdaptationSet> sets = new ArrayList<>();
    List<Element> periods = Xml.children(root, "Period");
    long startUs = 0;
    for (int index = 0; index < periods.size(); index++) {
      Element period = periods.get(index);
      startUs =
          period.hasAttribute("start") ? Xml.durationUs(period.getAttribute("start")) : startUs;
      long durationUs = Xml.durationUs(period.getAttribute("duration"));
      if (durationUs == 0) {
        String end =
            index + 1 < periods.size()
                ? periods.get(index + 1).getAttribute("start")
                : root.getAttribute("mediaPresentationDuration");
        durationUs = Math.max(0, Xml.durationUs(end) - startUs);
      }
      for (Element set : Xml.children(period, "AdaptationSet")) {
        VideoAdaptationSet video = new VideoAdaptationSet(this, set, startUs, durationUs);
        if (!video.representations().isEmpty()) {
          sets.add(video);
        }
      }
      startUs += durationUs;
    }
    return sets;
  }

  /** How long a live presentation has been running at {@code now}. */
  long ageUs(Instant now) {
    String start = root.getAttribute("availabilityStartTime").strip();
    try {
      Instant began =
          OffsetDateTime.parse(start.matches(".*(Z|[+-]\\d\\d:\\d\\d)") ? start : start + "Z")
              .toInstant();
      return TimeUnit.MICROSECONDS.convert(Duration.between(began, now));
    } catch (DateTimeParseException e) {
      return 0;
    }
  }

  /** The URL against which a representation's references are resolved. */
  String baseOf(ElementHierarchy inherited) {
    String base = baseOf(root, url);
    for (int at = inherited.levels().size() - 1; at >= 0; at--) {
      base = baseOf(inherited.levels().get(at), base);
    }
    return base;
  }

  private static String baseOf(Element element, String outer) {
    return Xml.child(element, "BaseURL")
        .map(base -> Urls.resolve(outer, base.getTextContent()))
        .orElse(outer);
  }

  /** Replaces each URL with what {@code relink} makes of its base and the reference. */
  public void rewriteUrls(BinaryOperator<String> relink) {
    rewriteUrls(relink, location -> relink.apply(url, location));
  }

  /** As above, but {@code relocate} says where players reload the manifest. */
  public void rewriteUrls(BinaryOperator<String> relink, UnaryOperator<String> relocate) {
    rewriteUrls(root, url, relink);
    Xml.children(root, "Location").forEach(location -> replace(location, relocate));
  }

  private void rewriteUrls(Element element, String outer, BinaryOperator<String> relink) {
    String base = baseOf(element, outer);
    for (String attribute : URL_ATTRIBUTES) {
      if (element.hasAttribute(attribute)) {
        replace(
            element.getAttributeNode(attribute),
            text -> relink.apply(attribute.startsWith("xlink") ? url : base, text));
      }
    }
    if (Xml.localName(element).equals("UTCTiming")
        && element.getAttribute("schemeIdUri").contains(":http-")
        && element.hasAttribute("value")) {
      replace(element.getAttributeNode("value"), text -> relink.apply(url, text));
    }
    for (Element child : Xml.children(element)) {
      if (Xml.localName(child).equals("BaseURL")) {
        replace(child, text -> relink.apply(outer, text));
      } else if (URL_ELEMENTS.contains(Xml.localName(child))) {
        replace(child, text -> relink.apply(url, text));
      } else {
        rewriteUrls(child, base, relink);
      }
    }
  }

  /**
   * Writes into the segments' URLs the queries that descriptors tell players to add. Otherwise
   * players would add the query that they asked the proxy with, and nothing else would add any.
   *
   * @param hiddenQuery parameters that it was fetched with, but that the player's URL lacks
   */
  public void inlineUrlQueries(Map<String, String> hiddenQuery) {
    edited |= new UrlQueryDescriptors(Urls.query(url), hiddenQuery).inline(root);
  }

  private void replace(Node node, UnaryOperator<String> edit) {
    String text = node.getTextContent().strip();
    String changed = edit.apply(text);
    if (!changed.equals(text)) {
      node.setTextContent(changed);
      edited = true;
    }
  }

  /**
   * Has players start on the origin's lowest representation, as they would have before lower ones
   * were added.
   */
  public void startNoLowerThan(long bitsPerSecond) {
    StartingRate.declare(root, bitsPerSecond);
  }

  /** Notes that representations have come or gone. */
  void representationsChanged() {
    edited = true;
    // The origin's patches address the origin's representations, so players must reload instead.
    Xml.children(root, "PatchLocation").forEach(root::removeChild);
    String profiles = root.getAttribute("profiles");
    if ((profiles.contains("on-demand") || profiles.contains("webm"))
        && !profiles.contains(LIVE_PROFILE)) {
      // These profiles have no templates for MP4 segments.
      root.setAttribute("profiles", profiles + "," + LIVE_PROFILE);
    }
  }

  @Override
  public String toString() {
    return Xml.write(document);
  }
}
