package dev.streamfit.manifest.dash;

import java.util.regex.Pattern;
import org.w3c.dom.Element;

/** The descriptors by which an MPD states a video's colours, in the code points of ITU-T H.273. */
final class ColourDescriptors {
  private static final Pattern SCHEME =
      Pattern.compile(
          "(?i).*(ColourPrimaries|TransferCharacteristics|MatrixCoefficients|VideoFullRangeFlag|dolby|hdr).*");

  /** BT.2020's primaries and P3; BT.2020's curves, PQ and HLG. */
  private static final Pattern HDR_OR_WIDE_GAMUT =
      Pattern.compile("(?i).*(ColourPrimaries (9|11|12)|TransferCharacteristics (14|15|16|18))");

  private ColourDescriptors() {}

  static boolean isColourDescriptor(Element descriptor) {
    return Xml.localName(descriptor).endsWith("Property")
        && SCHEME.matcher(descriptor.getAttribute("schemeIdUri")).matches();
  }

  static boolean isHdr(Element descriptor) {
    String scheme = descriptor.getAttribute("schemeIdUri").strip();
    return HDR_OR_WIDE_GAMUT
        .matcher(scheme + " " + descriptor.getAttribute("value").strip())
        .matches();
  }
}
