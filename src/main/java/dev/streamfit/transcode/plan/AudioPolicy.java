package dev.streamfit.transcode.plan;

/**
 * When audio is encoded to leave the video more of a total rate, and at what rate. Files and
 * segments share it. The values are chosen: copied audio loses nothing, so it gets the benefit of
 * the doubt.
 */
public final class AudioPolicy {
  /** Audio that takes more of the total than this is encoded. */
  private static final double MAX_COPIED_SHARE = 0.4;

  private static final double ENCODED_SHARE = 0.2;

  /** Below this, AAC no longer carries clear speech. */
  private static final long MIN_BITS_PER_SECOND = 16_000;

  /** A track is encoded only if it is this much larger as it is. */
  private static final double MIN_SAVING_FACTOR = 1.2;

  private AudioPolicy() {}

  /** The most that each of so many encoded tracks gets. */
  public static long encodedBitsPerSecond(double totalBitsPerSecond, int tracks) {
    return Math.max(
        MIN_BITS_PER_SECOND, (long) (ENCODED_SHARE * totalBitsPerSecond / Math.max(1, tracks)));
  }

  /** Whether a track is encoded. All rates are in one unit; {@code allAudio} includes the track. */
  public static boolean shouldEncode(double track, double encoded, double allAudio, double total) {
    return allAudio > MAX_COPIED_SHARE * total && track > MIN_SAVING_FACTOR * encoded;
  }
}
