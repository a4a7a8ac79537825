package dev.streamfit.media.encode;

import dev.streamfit.media.Track;
import java.util.Set;

/** What a track becomes when it is encoded as AAC. */
public record AacFormat(int channels, int sampleRateHz, long bitsPerSecond) {

  /** The customary 128 kbit/s for stereo. Under half of it, channels are mixed down. */
  private static final long BITS_PER_SECOND_PER_CHANNEL = 64_000;

  /** Chosen: below this, clean mono is preferred to stereo with artefacts. */
  private static final long MIN_STEREO_BITS_PER_SECOND = 40_000;

  /** AAC allows 6144 bits for a channel's 1024 samples. By default, at most half is used. */
  private static final long MAX_BITS_PER_SAMPLE = 6;

  private static final Set<Integer> SAMPLE_RATES_HZ =
      Set.of(8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000);

  /** The closest format within {@code maxBitsPerSecond}. It drops channels before quality. */
  public static AacFormat forTrack(Track track, long maxBitsPerSecond) {
    int channels = track.channels() >= 6 ? 6 : Math.min(2, track.channels());
    if (maxBitsPerSecond < channels * BITS_PER_SECOND_PER_CHANNEL / 2) {
      channels = Math.min(channels, maxBitsPerSecond < MIN_STEREO_BITS_PER_SECOND ? 1 : 2);
    }
    int sampleRateHz =
        SAMPLE_RATES_HZ.contains(track.sampleRateHz()) ? track.sampleRateHz() : 48_000;
    long bitsPerChannel =
        Math.min(BITS_PER_SECOND_PER_CHANNEL, MAX_BITS_PER_SAMPLE / 2 * sampleRateHz);
    return new AacFormat(
        channels, sampleRateHz, Math.min(maxBitsPerSecond, channels * bitsPerChannel));
  }

  /** This format at a rate that the user gave, up to AAC's limit. */
  public AacFormat withBitRate(long wantedBitsPerSecond) {
    long limit = MAX_BITS_PER_SAMPLE * sampleRateHz * channels;
    return new AacFormat(channels, sampleRateHz, Math.min(wantedBitsPerSecond, limit));
  }

  public double packetsPerSecond() {
    return (double) sampleRateHz / AacEncoder.SAMPLES_PER_PACKET;
  }
}
