package dev.streamfit.manifest.dash;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * An adaptation set with audio, and the edit that replaces its representations with an encoded one.
 */
public final class AudioAdaptationSet {
  private static final String CHANNELS = "AudioChannelConfiguration";
  private static final String CHANNELS_SCHEME =
      "urn:mpeg:dash:23003:3:audio_channel_configuration:2011";

  private final MpdPeriod period;
  private final Element set;
  private final Representation cheapest;

  /** What an encoded representation declares. */
  public record Format(String codec, long bitsPerSecond, int channels, int sampleRateHz) {}

  private AudioAdaptationSet(MpdPeriod period, Element set, Representation cheapest) {
    this.period = period;
    this.set = set;
    this.cheapest = cheapest;
  }

  /** Empty if the set has no audio. */
  static Optional<AudioAdaptationSet> of(MpdPeriod period, Element set) {
    return period.representations(set, "audio").stream()
        .min(Comparator.comparingLong(Representation::bitsPerSecond))
        .map(found -> new AudioAdaptationSet(period, set, found));
  }

  public Representation cheapest() {
    return cheapest;
  }

  /**
   * False where a period's addressing would be inherited, or a preselection describes the origin's
   * codec.
   */
  public boolean isReplaceable() {
    return Stream.of("SegmentBase", "SegmentList", "SegmentTemplate", "Preselection")
        .allMatch(name -> Xml.children(period.element(), name).isEmpty());
  }

  /**
   * Leaves one representation, made from the cheapest. The set keeps its language, roles and
   * labels. Segments are listed, since a template cannot name each one's predecessor.
   *
   * @param index that of a source that is a single file
   */
  public void replace(
      Format format, String initUrl, List<String> urls, @Nullable SegmentIndex index) {
    Element added = (Element) cheapest.element.cloneNode(true);
    VideoAdaptationSet.removeSourceDetails(added, false);
    removeFormat(added);
    added.setAttribute("id", cheapest.attribute("id") + "-fit" + format.bitsPerSecond() / 1000);
    added.setAttribute("bandwidth", Long.toString(format.bitsPerSecond()));
    added.setAttribute("codecs", format.codec());
    added.setAttribute("audioSamplingRate", Integer.toString(format.sampleRateHz()));
    Xml.insert(
        added, name -> true, CHANNELS, "schemeIdUri", CHANNELS_SCHEME, "value", format.channels());
    set.appendChild(added);
    Element list = new Representation(period, added).setSegmentList(cheapest, initUrl, urls, index);
    // Players disagree on what a list's first number means, and none needs it.
    Stream.of("startNumber", "endNumber").forEach(list::removeAttribute);
    Xml.children(set).stream()
        .filter(
            child ->
                Xml.localName(child).matches("Representation|Segment(Base|List|Template)")
                    && !child.isSameNode(added))
        .forEach(set::removeChild);
    removeFormat(set);
    period.mpd().representationsChanged();
  }

  private static void removeFormat(Element element) {
    Stream.of("codecs", "audioSamplingRate", "minBandwidth", "maxBandwidth", "bitstreamSwitching")
        .forEach(element::removeAttribute);
    Xml.children(element).stream()
        .filter(
            child ->
                Xml.localName(child).equals(CHANNELS)
                    || child.getAttribute("schemeIdUri").matches("(?i).*(dolby|:dts).*"))
        .forEach(element::removeChild);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AudioAdaptationSet audio && audio.set.isSameNode(set);
  }

  @Override
  public int hashCode() {
    return set.hashCode();
  }
}
