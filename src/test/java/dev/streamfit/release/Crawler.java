package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Rig;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Follows a manifest to every URL in it, with no help from the product's own parsers. */
final class Crawler {
  private static final Pattern NUMBER = Pattern.compile("\\$Number(%0\\dd)?\\$");

  final Set<Link> links = new LinkedHashSet<>();
  final List<Track> tracks = new ArrayList<>();
  private final String serverUrl;

  Crawler(String serverUrl, String manifest) throws Exception {
    this.serverUrl = serverUrl;
    if (manifest.contains(".mpd")) {
      readMpd(note("/", manifest, ""));
    } else {
      readPlaylist(note("/", manifest, ""));
    }
  }

  private Link note(String base, String reference, String range) {
    Link link =
        new Link(
            URI.create(base).resolve(reference).toString(),
            range.isEmpty() ? "" : "bytes=" + range);
    assertThat(link.target()).startsWith("/");
    links.add(link);
    return link;
  }

  private Rig.Answer fetch(Link link) {
    return link.get(serverUrl, Link.SLOW_KBPS).ok();
  }

  private void readPlaylist(Link playlist) {
    String text = fetch(playlist).text();
    Link init = null;
    Link key = null;
    String ivHex = "";
    String range = "";
    List<Link> segments = new ArrayList<>();
    for (String line : text.lines().filter(each -> !each.isBlank()).toList()) {
      String uri = find("URI=\"([^\"]+)\"", line);
      Link named = uri.isEmpty() ? null : note(playlist.target(), uri, "");
      if (line.startsWith("#EXT-X-MAP")) {
        init = named;
      } else if (line.startsWith("#EXT-X-KEY")) {
        key = named;
        ivHex = find("IV=0x(\\w+)", line);
      } else if (line.startsWith("#EXT-X-BYTERANGE")) {
        long offset = Long.parseLong(find("@(\\d+)", line));
        range = offset + "-" + (offset + Long.parseLong(find(":(\\d+)", line)) - 1);
      } else if (!line.startsWith("#") && text.contains("#EXT-X-STREAM-INF")) {
        readPlaylist(note(playlist.target(), line, ""));
      } else if (!line.startsWith("#")) {
        segments.add(note(playlist.target(), line, range));
        range = "";
      }
    }
    if (!segments.isEmpty()) {
      tracks.add(new Track(init, key, ivHex, segments));
    }
  }

  private static String find(String regex, String line) {
    Matcher found = Pattern.compile(regex).matcher(line);
    return found.find() ? found.group(1) : "";
  }

  private void readMpd(Link mpd) throws Exception {
    Element root =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(fetch(mpd).body()))
            .getDocumentElement();
    for (Element representation : all(root, "Representation")) {
      String base = mpd.target();
      for (Element baseUrl : all(representation, "BaseURL")) {
        base = URI.create(base).resolve(baseUrl.getTextContent()).toString();
      }
      List<Element> templates = all(representation, "SegmentTemplate");
      if (templates.isEmpty()) {
        note(base, base, all(representation, "Initialization").get(0).getAttribute("range"));
        note(base, base, all(representation, "SegmentBase").get(0).getAttribute("indexRange"));
      } else {
        readTemplate(base, templates.get(0), representation.getAttribute("id"));
      }
    }
  }

  private void readTemplate(String base, Element template, String id) {
    String media = template.getAttribute("media").replace("$RepresentationID$", id);
    Link init =
        note(base, template.getAttribute("initialization").replace("$RepresentationID$", id), "");
    int count = all(template, "S").stream().mapToInt(run -> 1 + number(run, "r", 0)).sum();
    assertThat(count).as("the timeline of %s", media).isPositive();
    List<Link> segments = new ArrayList<>();
    for (int at = 0; at < count; at++) {
      int number = number(template, "startNumber", 1) + at;
      String reference =
          NUMBER
              .matcher(media)
              .replaceAll(
                  found -> String.format(found.group(1) == null ? "%d" : found.group(1), number));
      segments.add(note(base, reference, ""));
    }
    tracks.add(new Track(init, null, "", segments));
  }

  private static int number(Element element, String attribute, int usual) {
    return element.hasAttribute(attribute)
        ? Integer.parseInt(element.getAttribute(attribute))
        : usual;
  }

  private static List<Element> all(Element parent, String tag) {
    NodeList nodes = parent.getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength()).mapToObj(at -> (Element) nodes.item(at)).toList();
  }
}
