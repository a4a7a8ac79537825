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

  /** Parses a manifest fetched from an absolute URL. Messages call it {@code name}. */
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
    return periods().stream()
        .flatMap(period -> period.sets().stream().map(set -> new VideoAdaptationSet(period, set)))
        .filter(set -> !set.representations().isEmpty())
        .toList();
  }

  /** The adaptation sets with audio, of every period. */
  public List<AudioAdaptationSet> audioSets() {
    return periods().stream().flatMap(period -> period.audioSets().stream()).toList();
  }

  private List<MpdPeriod> periods() {
    List<MpdPeriod> timed = new ArrayList<>();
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
      timed.add(new MpdPeriod(this, period, startUs, durationUs));
      startUs += durationUs;
    }
    return timed;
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

  /** The base URL inside nested elements, which are given innermost first. */
  String baseOf(List<Element> levels) {
    String base = baseOf(root, url);
    for (int at = levels.size() - 1; at >= 0; at--) {
      base = baseOf(levels.get(at), base);
    }
    return base;
  }

  private static String baseOf(Element element, String outer) {
    return Xml.child(element, "BaseURL")
        .map(base -> Urls.resolve(outer, base.getTextContent()))
        .orElse(outer);
  }

  /**
   * Replaces each URL with {@code rewrite(base, reference)}, but with {@code rewriteLocation} the
   * one that players reload from.
   */
  public void rewriteUrls(BinaryOperator<String> rewrite, UnaryOperator<String> rewriteLocation) {
    rewriteUrls(root, url, rewrite);
    Xml.children(root, "Location").forEach(location -> replace(location, rewriteLocation));
  }

  private void rewriteUrls(Element element, String outer, BinaryOperator<String> rewrite) {
    String base = baseOf(element, outer);
    for (String attribute : URL_ATTRIBUTES) {
      if (element.hasAttribute(attribute)) {
        String against = attribute.startsWith("xlink") ? url : base;
        replace(element.getAttributeNode(attribute), text -> rewrite.apply(against, text));
      }
    }
    if (Xml.localName(element).equals("UTCTiming")
        && element.getAttribute("schemeIdUri").contains(":http-")
        && element.hasAttribute("value")) {
      replace(element.getAttributeNode("value"), text -> rewrite.apply(url, text));
    }
    for (Element child : Xml.children(element)) {
      if (Xml.localName(child).equals("BaseURL")) {
        replace(child, text -> rewrite.apply(outer, text));
      } else if (URL_ELEMENTS.contains(Xml.localName(child))) {
        replace(child, text -> rewrite.apply(url, text));
      } else {
        rewriteUrls(child, base, rewrite);
      }
    }
  }

  /**
   * Moves the queries that URL-parameter descriptors ask for into the segment URLs. Players would
   * otherwise append the query that they sent to the proxy, not the origin's.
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

  /** Keeps players from starting below the origin's lowest representation. */
  public void startNoLowerThan(long bitsPerSecond) {
    StartingRate.declare(root, bitsPerSecond);
  }

  /** Updates the MPD's root after representations were added or removed. */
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
