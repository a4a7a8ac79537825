package dev.streamfit.manifest.dash;

import java.util.List;
import java.util.Set;
import org.w3c.dom.Element;

/**
 * Keeps dash.js from starting on an added representation that lies below all of the origin's. It
 * would wait for transcodes there, take its empty buffer for a slow link, and go further down.
 */
final class StartingRate {
  /** On a first visit, dash.js 5 starts on the best that is no higher, or else on the lowest. */
  private static final long DEFAULT_START_BITS_PER_SECOND = 1_000_000;

  /** The schema puts these ahead of a service description. */
  private static final Set<String> BEFORE_SERVICE_DESCRIPTION =
      Set.of("ProgramInformation", "BaseURL", "Location", "PatchLocation");

  private StartingRate() {}

  /**
   * Names the origin's lowest rate as the target, unless players start that high anyway or the
   * origin names one.
   */
  static void declare(Element mpd, long lowestBitsPerSecond) {
    List<Element> services = Xml.children(mpd, "ServiceDescription");
    if (lowestBitsPerSecond <= DEFAULT_START_BITS_PER_SECOND
        || services.stream()
            .anyMatch(service -> Xml.child(service, "OperatingBandwidth").isPresent())) {
      return;
    }
    // dash.js reads only one description, so a new one would hide the origin's.
    for (Element service : services.isEmpty() ? List.of(newService(mpd)) : services) {
      Xml.append(
          service, "OperatingBandwidth", "mediaType", "video", "target", lowestBitsPerSecond);
    }
  }

  private static Element newService(Element mpd) {
    Element next = Xml.firstChild(mpd, name -> !BEFORE_SERVICE_DESCRIPTION.contains(name));
    Element service = Xml.append(mpd, "ServiceDescription", "id", 0);
    mpd.insertBefore(service, next);
    return service;
  }
}
