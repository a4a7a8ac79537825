package dev.streamfit.packaging.text;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.StoredText;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.List;

/** The text subtitles inside a file. */
public record EmbeddedText(Source source, SourceInfo info) {
  /** How long a subtitle shows that states no duration. Chosen. */
  private static final long ASSUMED_DURATION_US = 4 * Times.US_PER_SECOND;

  /** Whether {@link #tracks} has to open the file. */
  public boolean needsHeaders() {
    return info.tracks().stream().anyMatch(listed -> StoredText.isUnknown(listed.track()));
  }

  public List<TextTrack> tracks() {
    return info.tracks().stream()
        .filter(
            listed ->
                StoredText.isUnknown(listed.track())
                    ? StoredText.isWebVtt(source, listed.track())
                    : isText(listed.track()))
        .map(listed -> TextTrack.of(Integer.toString(listed.track().index()), listed.label()))
        .toList();
  }

  /** Closed captions are commands to a screen, which mean nothing from the middle of a film. */
  private static boolean isText(Track track) {
    return track.isText() && !track.codec().equals("eia_608");
  }

  /** The languages of the sound. */
  public List<String> spokenLanguages() {
    return info.tracks().stream()
        .filter(listed -> listed.track().type() == Track.Type.AUDIO)
        .map(listed -> listed.label().language())
        .filter(language -> !language.isEmpty())
        .toList();
  }

  /**
   * At least those cues of a track that show in a window, which counts from the start of the film.
   */
  public List<Cue> cues(int trackIndex, TimeWindow window) {
    Track track =
        info.tracks().stream()
            .map(SourceInfo.Listed::track)
            .filter(
                each -> each.index() == trackIndex && (isText(each) || StoredText.isUnknown(each)))
            .findFirst()
            .orElseThrow(
                () ->
                    new StreamfitException(
                        StreamfitException.Kind.NOT_FOUND,
                        source.name() + ": track " + trackIndex + " holds no text subtitles"));
    StoredText stored =
        StoredText.read(
            source,
            track,
            new TimeWindow(window.startUs() + info.startUs(), window.endUs() + info.startUs()));
    AssScript script = new AssScript(stored.header());
    boolean ass = stored.markup() == StoredText.Markup.ASS;
    List<Cue> cues = new ArrayList<>();
    for (StoredText.Event event : stored.events()) {
      long startUs = event.startUs() - info.startUs();
      // In ASS, no duration is how a line is hidden.
      long durationUs = event.durationUs() > 0 || ass ? event.durationUs() : ASSUMED_DURATION_US;
      cues.add(
          (ass ? script.readStored(event.text()) : TaggedText.read(event.text()))
              .build(startUs, startUs + durationUs, ""));
    }
    return cues;
  }
}
