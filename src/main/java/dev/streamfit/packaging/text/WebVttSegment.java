package dev.streamfit.packaging.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Writes a segment of subtitles for HLS (RFC 8216, 3.5). */
public final class WebVttSegment {
  private WebVttSegment() {}

  /**
   * A cue that spans several segments keeps its whole time in each, by which players know it again.
   *
   * @param startTicks the media's timestamp at the start of the film, at 90 kHz
   */
  public static byte[] write(List<Cue> cues, long startTicks) {
    StringBuilder text =
        new StringBuilder(
            "WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:" + startTicks + ",LOCAL:00:00:00.000\n\n");
    for (Cue cue : cues) {
      text.append(
          (time(cue.startUs()) + " --> " + time(cue.endUs()) + " " + cue.settings()).strip());
      text.append('\n').append(cue.text()).append("\n\n");
    }
    return text.toString().getBytes(UTF_8);
  }

  private static String time(long us) {
    Duration time = Duration.ofMillis((us + 500) / 1000);
    return String.format(
        Locale.ROOT,
        "%02d:%02d:%02d.%03d",
        time.toHours(),
        time.toMinutesPart(),
        time.toSecondsPart(),
        time.toMillisPart());
  }
}
