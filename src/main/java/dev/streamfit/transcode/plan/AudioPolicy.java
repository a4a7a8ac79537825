package dev.streamfit.transcode.plan;

/**
 * When audio is encoded to leave the video more of a total rate, and at what rate. Files and
 * segments share it. The values are chosen.
 */
public enum AudioPolicy {
  /** For a file, whole or in segments. */
  FILE(1.0 / 6),
  /** For an origin's stream, where encoding the audio needs each segment's predecessor too. */
  ORIGIN_STREAM(0.25);

  /** 48 kbit/s of 400, and the customary 128 from about 1 Mbit/s on. */
  private static final double ENCODED_SHARE = 0.12;

  /**
   * Below this, music suffers more than the picture gains, so audio may take up to {@link
   * #MAX_ENCODED_SHARE}.
   */
  private static final double COMFORTABLE_BITS_PER_SECOND = 32_000;

  private static final double MAX_ENCODED_SHARE = 0.2;

  /** Below this, AAC no longer carries clear speech. */
  private static final long MIN_BITS_PER_SECOND = 16_000;

  /** A track is encoded only if it is this much larger as it is. */
  private static final double MIN_SAVING_FACTOR = 1.2;

  /**
   * A rendition's audio comes in few rates, up to what stereo AAC needs, so that renditions share
   * them.
   */
  private static final int STEP_KBPS = 8;

  private static final int MAX_RENDITION_KBPS = 128;

  /** Audio that takes more of the total than this is encoded. */
  private final double maxCopiedShare;

  AudioPolicy(double maxCopiedShare) {
    this.maxCopiedShare = maxCopiedShare;
  }

  /** The most that each of so many encoded tracks gets. */
  public static long encodedBitsPerSecond(double totalBitsPerSecond, int tracks) {
    double eachTotal = totalBitsPerSecond / Math.max(1, tracks);
    double comfortable = Math.min(COMFORTABLE_BITS_PER_SECOND, MAX_ENCODED_SHARE * eachTotal);
    return Math.max(MIN_BITS_PER_SECOND, (long) Math.max(comfortable, ENCODED_SHARE * eachTotal));
  }

  /** Whether a track is encoded. All rates are in one unit; {@code allAudio} includes the track. */
  public boolean shouldEncode(double track, double encoded, double allAudio, double total) {
    return allAudio > maxCopiedShare * total && track > MIN_SAVING_FACTOR * encoded;
  }

  /**
   * What a rendition's one track is encoded at, in the whole kbit/s that its URL states; 0 to copy
   * it.
   */
  public int renditionKbps(double copiedKbps, double totalKbps) {
    double policyKbps = encodedBitsPerSecond(1000 * totalKbps, 1) / 1000.0;
    int encodedKbps =
        (int) Math.min(MAX_RENDITION_KBPS, STEP_KBPS * Math.round(policyKbps / STEP_KBPS));
    return shouldEncode(copiedKbps, encodedKbps, copiedKbps, totalKbps) ? encodedKbps : 0;
  }
}
