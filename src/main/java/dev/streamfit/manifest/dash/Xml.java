package dev.streamfit.manifest.dash;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** DOM helpers. A DOCTYPE is refused, so a manifest cannot declare entities. */
final class Xml {
  private static final String MAX_DEPTH = "100";

  private Xml() {}

  static Document parse(String name, String text) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
      // Namespaces are off: real manifests use prefixes that they never declare.
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      // The text is decoded already, so its encoding declaration is dropped.
      String body = text.replaceFirst("^(\\s*+)<\\?xml\\s[^>]*\\?>", "$1");
      return builder.parse(new InputSource(new StringReader(body)));
    } catch (SAXException | IOException e) {
      String line = e instanceof SAXParseException at ? "line " + at.getLineNumber() + ": " : "";
      String cause =
          text.contains("<!DOCTYPE") ? "a DOCTYPE is not allowed" : "not well-formed XML";
      throw Failures.badInput(name, line + cause, e);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  static String write(Document document) {
    try {
      Transformer copy = TransformerFactory.newDefaultInstance().newTransformer();
      copy.setOutputProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
      StringWriter text = new StringWriter().append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
      for (Node node = document.getFirstChild(); node != null; node = node.getNextSibling()) {
        copy.transform(new DOMSource(node), new StreamResult(text));
        text.append('\n');
      }
      return text.toString();
    } catch (TransformerException e) {
      throw new StreamfitException(
          Kind.BAD_INPUT, "the manifest uses an XML prefix that it does not declare", e);
    }
  }

  static String localName(Node node) {
    return node.getNodeName().substring(node.getNodeName().indexOf(':') + 1);
  }

  static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element element) {
        children.add(element);
      }
    }
    return children;
  }

  static List<Element> children(Element parent, String name) {
    return children(parent).stream().filter(child -> localName(child).equals(name)).toList();
  }

  static List<String> attributeNames(Element element) {
    return IntStream.range(0, element.getAttributes().getLength())
        .mapToObj(at -> element.getAttributes().item(at).getNodeName())
        .toList();
  }

  /** The first child whose name matches; null if none does. */
  static @Nullable Element firstChild(Element parent, Predicate<String> named) {
    return children(parent).stream()
        .filter(child -> named.test(localName(child)))
        .findFirst()
        .orElse(null);
  }

  static Optional<Element> child(Element parent, String name) {
    return children(parent, name).stream().findFirst();
  }

  /** Appends an element with its parent's prefix. Attribute names and values alternate. */
  static Element append(Element parent, String name, Object... attributes) {
    String prefix = parent.getTagName().substring(0, parent.getTagName().indexOf(':') + 1);
    Element child = parent.getOwnerDocument().createElement(prefix + name);
    for (int at = 0; at < attributes.length; at += 2) {
      child.setAttribute(attributes[at].toString(), attributes[at + 1].toString());
    }
    parent.appendChild(child);
    return child;
  }

  /** As {@link #append}, but ahead of the first child whose name matches {@code before}. */
  static Element insert(
      Element parent, Predicate<String> before, String name, Object... attributes) {
    Element next = firstChild(parent, before);
    return (Element) parent.insertBefore(append(parent, name, attributes), next);
  }

  static Element childOrAppend(Element parent, String name) {
    return child(parent, name).orElseGet(() -> append(parent, name));
  }

  /** An attribute's text as a whole number, or {@code fallback} if it is none. */
  static long number(String text, long fallback) {
    return text.strip().matches("-?\\d{1,18}") ? Long.parseLong(text.strip()) : fallback;
  }

  /** An {@code xs:duration} in microseconds, or 0. Years and months have no fixed length. */
  static long durationUs(String text) {
    try {
      String days = text.strip().toUpperCase(Locale.ROOT).replaceFirst("^P(0+Y)?(0+M)?", "P");
      Duration duration = Duration.parse(days.replaceFirst("(\\.\\d{9})\\d+", "$1"));
      return TimeUnit.MICROSECONDS.convert(duration);
    } catch (java.time.format.DateTimeParseException e) {
      return 0;
    }
  }
}
