package dev.streamfit.media.encode;

import dev.streamfit.media.Track;
import java.util.Set;

/** What a track becomes when it is encoded as AAC. */
public record AacFormat(int channels, int sampleRateHz, long bitsPerSecond) {
  private static final long BITS_PER_SECOND_PER_CHANNEL = 64_000;
  private static final Set<Integer> SAMPLE_RATES_HZ =
      Set.of(8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000);

  /** As near to the track as {@code maxBitsPerSecond} allows: fewer channels before worse ones. */
  public static AacFormat forTrack(Track track, long maxBitsPerSecond) {
    int channels = track.channels() >= 6 ? 6 : Math.min(2, track.channels());
    if (maxBitsPerSecond < channels * BITS_PER_SECOND_PER_CHANNEL / 2) {
      channels = Math.min(channels, maxBitsPerSecond < 40_000 ? 1 : 2);
    }
    int sampleRateHz =
        SAMPLE_RATES_HZ.contains(track.sampleRateHz()) ? track.sampleRateHz() : 48_000;
    long bitsPerChannel = Math.min(BITS_PER_SECOND_PER_CHANNEL, 3L * sampleRateHz);
    return new AacFormat(
        channels, sampleRateHz, Math.min(maxBitsPerSecond, channels * bitsPerChannel));
  }

  /** The same at a rate that the user gave, as far as AAC can spend it. */
  public AacFormat withBitRate(long wantedBitsPerSecond) {
    return new AacFormat(
        channels, sampleRateHz, Math.min(wantedBitsPerSecond, 6L * sampleRateHz * channels));
  }

  public double packetsPerSecond() {
    return (double) sampleRateHz / AacEncoder.SAMPLES_PER_PACKET;
  }
}
