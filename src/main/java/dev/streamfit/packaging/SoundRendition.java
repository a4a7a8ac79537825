package dev.streamfit.packaging;

import dev.streamfit.transcode.plan.AudioPolicy;
import java.util.Optional;

/** An origin's separate sound, encoded as AAC. Like a {@link Rendition}, it travels in URLs. */
public record SoundRendition(int kbps) {
  /** Each segment needs the one before it, for their join. */
  public static final int PREDECESSORS = 1;

  public static final String CODEC = "mp4a.40.2";

  // What the audio policy can choose.
  private static final int MIN_KBPS = 16;
  private static final int MAX_KBPS = 128;

  private static final String PREFIX = "1_sound_";

  public SoundRendition {
    if (kbps < MIN_KBPS || kbps > MAX_KBPS) {
      throw new IllegalArgumentException("no such rendition");
    }
  }

  /**
   * The one for sound that would take over a quarter of a rate. Empty if it would not, or if the
   * rate is 0.
   */
  public static Optional<SoundRendition> within(int totalKbps, long copiedBitsPerSecond) {
    int kbps =
        totalKbps == 0
            ? 0
            : AudioPolicy.ORIGIN_STREAM.renditionKbps(copiedBitsPerSecond / 1000.0, totalKbps);
    return kbps == 0 ? Optional.empty() : Optional.of(new SoundRendition(kbps));
  }

  /** Reads what {@link #toString} wrote. Empty for a rendition of another kind. */
  public static Optional<SoundRendition> parse(String text) {
    return Optional.of(text)
        .filter(all -> all.startsWith(PREFIX))
        .map(all -> new SoundRendition(Integer.parseInt(all.substring(PREFIX.length()))));
  }

  @Override
  public String toString() {
    return PREFIX + kbps;
  }
}
