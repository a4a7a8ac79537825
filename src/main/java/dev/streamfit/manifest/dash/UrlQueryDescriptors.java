package dev.streamfit.manifest.dash;

import dev.streamfit.manifest.Urls;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
    // Inherited URLs are copied down first, so that none inherits another's query.
    queries.keySet().forEach(UrlQueryDescriptors::copyInheritedUrls);
    queries.forEach(UrlQueryDescriptors::append);
    return found;
  }

  /** Notes the query of each representation that has one. */
  private boolean collect(Element level, int depth, String outer, Map<Element, String> queries) {
    boolean found = false;
    String query = outer;
    for (Element child : Xml.children(level)) {
      Element info = queryInfoOf(child);
      if (info != null) {
        found = true;
        query = joined(query, takeSegmentQuery(info, child));
      }
    }
    if (depth < LEVELS.size()) {
      for (Element child : Xml.children(level, LEVELS.get(depth))) {
        found |= collect(child, depth + 1, query, queries);
      }
    } else if (!query.isEmpty()) {
      queries.put(level, query);
    }
    return found;
  }

  private static @Nullable Element queryInfoOf(Element descriptor) {
    String name = Xml.localName(descriptor);
    if (name.endsWith("Property")) {
      return Xml.firstChild(descriptor, NAMES::contains);
    }
    return NAMES.contains(name) ? descriptor : null;
  }

  /** Returns a descriptor's query for segments, and leaves it in force only for other requests. */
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
    String query = "";
    for (String parameter : template.split("&", -1)) {
      Function<MatchResult, String> value =
          found -> valueOf(found, initial, found.group().equals(parameter));
      query =
          joined(
              query,
              IDENTIFIER.matcher(parameter).replaceAll(value.andThen(Matcher::quoteReplacement)));
    }
    return query;
  }

  /** Shaka expands a {@code $query:name$} that is a whole parameter to {@code name=value}. */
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
      Element own = Xml.childOrAppend(representation, "SegmentTemplate");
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
          Element own = Xml.childOrAppend(representation, addressing);
          Node next = name.equals("Initialization") ? own.getFirstChild() : null;
          urls.forEach(url -> own.insertBefore(url.cloneNode(true), next));
        }
      }
    }
    if (Xml.child(representation, "BaseURL").isEmpty()) {
      List<Element> bases = inherited.elements("BaseURL");
      String base = bases.isEmpty() ? "" : bases.get(0).getTextContent().strip();
      String file = base.replaceFirst("^[^?]*/", "");
      if (!file.isEmpty()) {
        Xml.insert(representation, name -> name.startsWith("Segment"), "BaseURL")
            .setTextContent(file);
      }
    }
  }

  private static void append(Element element, String query) {
    String name = Xml.localName(element);
    String added = name.equals("SegmentTemplate") ? query.replace("$", "$$") : query;
    for (String url : List.of("media", "initialization", "index", "sourceURL")) {
      if (element.hasAttribute(url)) {
        element.setAttribute(url, Urls.withParameters(element.getAttribute(url), added));
      }
    }
    String text = name.equals("BaseURL") ? element.getTextContent().strip() : "";
    if (!text.isEmpty() && !text.endsWith("/")) {
      element.setTextContent(Urls.withParameters(text, query));
    }
    Xml.children(element).forEach(child -> append(child, query));
  }
}
