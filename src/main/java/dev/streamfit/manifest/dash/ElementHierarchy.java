package dev.streamfit.manifest.dash;

import java.util.List;
import org.w3c.dom.Element;

/**
 * A representation, its set and its period: the levels that it inherits from, nearest first. They
 * are kept because a removed representation can still be a transcode's source.
 */
record ElementHierarchy(List<Element> levels) {
  static ElementHierarchy of(Element representation) {
    Element set = (Element) representation.getParentNode();
    return new ElementHierarchy(List.of(representation, set, (Element) set.getParentNode()));
  }

  Element set() {
    return levels.get(1);
  }

  /** The elements of a name that apply, the nearest first. */
  List<Element> elements(String name) {
    return levels.stream().flatMap(level -> Xml.children(level, name).stream()).toList();
  }

  /** The nearest value of such an element's attribute; empty if there is none. */
  String attribute(String name, String attribute) {
    return elements(name).stream()
        .filter(found -> found.hasAttribute(attribute))
        .map(found -> found.getAttribute(attribute))
        .findFirst()
        .orElse("");
  }

  long number(String name, String attribute, long fallback) {
    return Xml.number(attribute(name, attribute), fallback);
  }

  /** The children of a name, from the nearest element that has any. */
  List<Element> children(String name, String childName) {
    return elements(name).stream()
        .map(found -> Xml.children(found, childName))
        .filter(children -> !children.isEmpty())
        .findFirst()
        .orElse(List.of());
  }
}
