package dev.streamfit.transcode.settings;

import dev.streamfit.picture.BitRate;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of the audio tracks.
 *
 * @param rate what each track is encoded at; null leaves that to streamfit
 */
public record AudioChoice(Treatment treatment, @Nullable BitRate rate) {
  /** The default. */
  public static final AudioChoice AUTO = new AudioChoice(Treatment.AUTO, null);

  private static final long MIN_BITS_PER_SECOND = 8000;
  private static final long MAX_BITS_PER_SECOND = 1_000_000;

  /** What is done with each track. */
  public enum Treatment {
    /** Copied, unless the container cannot hold it or it would starve the video. */
    AUTO,
    /** Copied, or the transcode fails. */
    COPY,
    /** Encoded as AAC. */
    AAC,
    /** Left out. */
    NONE
  }

  public AudioChoice {
    if (rate != null
        && (treatment != Treatment.AAC
            || rate.bitsPerSecond() < MIN_BITS_PER_SECOND
            || rate.bitsPerSecond() > MAX_BITS_PER_SECOND)) {
      throw new IllegalArgumentException("an audio rate is for AAC, and runs from 8k to 1000k");
    }
  }

  /** Reads {@code auto}, {@code copy}, {@code aac}, {@code none}, or a rate for AAC. */
  public static AudioChoice parse(String text) {
    for (Treatment treatment : Treatment.values()) {
      if (treatment.name().equalsIgnoreCase(text.strip())) {
        return new AudioChoice(treatment, null);
      }
    }
    if (!text.matches("\\s*[\\d.,].*")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not auto, copy, aac, none or a rate such as 96k");
    }
    return new AudioChoice(Treatment.AAC, BitRate.parse(text));
  }
}
