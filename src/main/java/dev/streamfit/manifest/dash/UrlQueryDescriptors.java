package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.Urls;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * The descriptors that have players add a query to segments' URLs (ISO/IEC 23009-1, Annex I).
 *
 * @param mpdQuery that of the manifest's URL at the origin
 * @param hiddenQuery further parameters, which a template may name
 */
record UrlQueryDescriptors(String mpdQuery, Map<String, String> hiddenQuery) {
  private static final Set<String> NAMES =
      Set.of("UrlQueryInfo", "ExtUrlQueryInfo", "RequestParam");
  private static final List<String> LEVELS = List.of("Period", "AdaptationSet", "Representation");
  private static final Pattern IDENTIFIER =
      Pattern.compile("\\$(querypart|query:([^$]*)|[^$]*)\\$");
  private static final String REQUESTS = "includeInRequests";
  private static final Set<String> SEGMENT_REQUESTS = Set.of("segment", "init", "*", "");

  /** Moves the queries into the URLs, and says whether the manifest has changed. */
  boolean inline(Element mpd) {
    Map<Element, String> queries = new LinkedHashMap<>();
    boolean found = collect(mpd, 0, "", queries);
    // All take their own copies first, so that none inherits another's query.
    queries.keySet().forEach(UrlQueryDescriptors::copyInheritedUrls);
    queries.forEach(UrlQueryDescriptors::append);
    return found;
  }

  /** Notes the query of each representation that has one. */
  private boolean collect(Element level, int depth, String outer, Map<Element, String> queries) {
    boolean found = false;
    String query = outer;
    for (Element child : Xml.children(level)) {
      Optional<Element> info =
          Stream.concat(
                  Stream.of(child),
                  Xml.localName(child).endsWith("Property")
                      ? Xml.children(child).stream()
                      : Stream.empty())
              .filter(each -> NAMES.contains(Xml.localName(each)))
              .findFirst();
      if (info.isPresent()) {
        found = true;
        query = joined(query, takeSegmentQuery(info.get(), child));
      }
    }
    if (depth == LEVELS.size() && !query.isEmpty()) {
      queries.put(level, query);
    }
    for (Element child :
        depth < LEVELS.size() ? Xml.children(level, LEVELS.get(depth)) : List.<Element>of()) {
      found |= collect(child, depth + 1, query, queries);
    }
    return found;
  }

  /** The query that a descriptor adds to segments. It then stays only for other requests. */
  private String takeSegmentQuery(Element info, Element descriptor) {
    boolean usesMpdQuery = info.getAttribute("useMPDUrlQuery").strip().matches("true|1");
    String initial = joined(usesMpdQuery ? mpdQuery : "", info.getAttribute("queryString"));
    List<String> requests = List.of(info.getAttribute(REQUESTS).strip().split("\\s+", -1));
    List<String> others =
        requests.stream().filter(each -> !SEGMENT_REQUESTS.contains(each)).toList();
    if (others.isEmpty()) {
      descriptor.getParentNode().removeChild(descriptor);
    } else {
      info.setAttribute(REQUESTS, String.join(" ", others));
      info.setAttribute("queryString", initial);
      info.removeAttribute("useMPDUrlQuery");
    }
    return others.size() == requests.size()
        ? ""
        : Urls.escape(fill(info.getAttribute("queryTemplate"), initial));
  }

  private String fill(String template, String initial) {
    return Stream.of(template.split("&", -1))
        .map(
            parameter ->
                IDENTIFIER
                    .matcher(parameter)
                    .replaceAll(
                        found ->
                            Matcher.quoteReplacement(
                                valueOf(found, initial, found.group().equals(parameter)))))
        .reduce("", UrlQueryDescriptors::joined);
  }

  /** Shaka takes a {@code $query:name$} that stands alone for the whole parameter. */
  private String valueOf(MatchResult identifier, String initial, boolean alone) {
    String name = identifier.group(2);
    if (name == null) {
      return Map.of("querypart", initial, "", "$").getOrDefault(identifier.group(1), "");
    }
    return Urls.parameter("?" + initial, name)
        .or(() -> Optional.ofNullable(hiddenQuery.get(name)))
        .map(value -> alone ? name + "=" + value : value)
        .orElse("");
  }

  private static String joined(String first, String second) {
    return first.isEmpty() || second.isEmpty() ? first + second : first + "&" + second;
  }

  /** Copies into a representation the URLs that it inherits. */
  private static void copyInheritedUrls(Element representation) {
    ElementHierarchy inherited = ElementHierarchy.of(representation);
    if (!inherited.attribute("SegmentTemplate", "media").isEmpty()) {
      boolean inherits = Xml.child(representation, "SegmentTemplate").isEmpty();
      Element own = ownChild(representation, "SegmentTemplate");
      if (inherits) {
        // FFmpeg does not merge a template with those above it.
        new SegmentTimes(inherited, "SegmentTemplate").copyTo(own);
      }
      Stream.of("media", "initialization", "index")
          .filter(name -> !inherited.attribute("SegmentTemplate", name).isEmpty())
          .forEach(name -> own.setAttribute(name, inherited.attribute("SegmentTemplate", name)));
      return;
    }
    for (String addressing : List.of("SegmentList", "SegmentBase")) {
      for (String name : List.of("Initialization", "SegmentURL")) {
        List<Element> urls = inherited.children(addressing, name);
        if (!urls.isEmpty()
            && !urls.get(0).getParentNode().getParentNode().isSameNode(representation)) {
          Element own = ownChild(representation, addressing);
          Node next = name.equals("Initialization") ? own.getFirstChild() : null;
          urls.forEach(url -> own.insertBefore(url.cloneNode(true), next));
        }
      }
    }
    if (Xml.child(representation, "BaseURL").isEmpty()) {
      Node next = Xml.firstChild(representation, name -> name.startsWith("Segment"));
      inherited.elements("BaseURL").stream()
          .map(base -> base.getTextContent().strip())
          .findFirst()
          .map(base -> base.replaceFirst("^[^?]*/", ""))
          .filter(file -> !file.isEmpty())
          .ifPresent(
              file ->
                  representation
                      .insertBefore(Xml.append(representation, "BaseURL"), next)
                      .setTextContent(file));
    }
  }

  private static Element ownChild(Element representation, String name) {
    return Xml.child(representation, name).orElseGet(() -> Xml.append(representation, name));
  }

  private static void append(Element element, String query) {
    String name = Xml.localName(element);
    String added = name.equals("SegmentTemplate") ? query.replace("$", "$$") : query;
    Stream.of("media", "initialization", "index", "sourceURL")
        .filter(element::hasAttribute)
        .forEach(
            attribute ->
                element.setAttribute(
                    attribute, Urls.withParameters(element.getAttribute(attribute), added)));
    String text = name.equals("BaseURL") ? element.getTextContent().strip() : "";
    if (!text.isEmpty() && !text.endsWith("/")) {
      element.setTextContent(Urls.withParameters(text, query));
    }
    Xml.children(element).forEach(child -> append(child, query));
  }
}
