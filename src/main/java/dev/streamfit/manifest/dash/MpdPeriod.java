package dev.streamfit.manifest.dash;

import java.util.List;
import org.w3c.dom.Element;

/**
 * One period of an MPD.
 *
 * @param durationUs 0 if it is not stated
 */
record MpdPeriod(Mpd mpd, Element element, long startUs, long durationUs) {
  List<Element> sets() {
    return Xml.children(element, "AdaptationSet");
  }

  /** A set's representations of a type, such as {@code video}. */
  List<Representation> representations(Element set, String type) {
    return Xml.children(set, "Representation").stream()
        .filter(
            each ->
                each.getAttribute("mimeType").startsWith(type)
                    || set.getAttribute("mimeType").startsWith(type)
                    || set.getAttribute("contentType").startsWith(type))
        .map(each -> new Representation(this, each))
        .toList();
  }

  List<AudioAdaptationSet> audioSets() {
    return sets().stream().flatMap(set -> AudioAdaptationSet.of(this, set).stream()).toList();
  }
}
