package dev.streamfit.manifest.dash;

import java.util.List;
import java.util.Set;
import org.w3c.dom.Element;

/**
 * Keeps dash.js from starting on an added representation that lies below all of the origin's. It
 * would wait for transcodes there, take its empty buffer for a slow link, and go further down.
 */
final class StartingRate {
  /** On a first visit, dash.js 5 starts on the highest rate up to this, or else the lowest. */
  private static final long DEFAULT_START_BITS_PER_SECOND = 1_000_000;

  /** The schema puts these ahead of a service description. */
  private static final Set<String> BEFORE_SERVICE_DESCRIPTION =
      Set.of("ProgramInformation", "BaseURL", "Location", "PatchLocation");

  private StartingRate() {}

  /** Declares the lowest rate as the target, unless it is low already or a target exists. */
  static void declare(Element mpd, long lowestBitsPerSecond) {
    List<Element> services = Xml.children(mpd, "ServiceDescription");
    if (lowestBitsPerSecond <= DEFAULT_START_BITS_PER_SECOND
        || services.stream()
            .anyMatch(service -> Xml.child(service, "OperatingBandwidth").isPresent())) {
      return;
    }
    // dash.js reads only one description, so a new one would hide the origin's.
    if (services.isEmpty()) {
      Xml.insert(
          mpd, name -> !BEFORE_SERVICE_DESCRIPTION.contains(name), "ServiceDescription", "id", 0);
    }
    for (Element service : Xml.children(mpd, "ServiceDescription")) {
      Xml.append(
          service, "OperatingBandwidth", "mediaType", "video", "target", lowestBitsPerSecond);
    }
  }
}
