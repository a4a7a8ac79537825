package dev.streamfit.codec.aac;

import java.math.BigInteger;

/** An AAC frame of silence (ISO/IEC 14496-3, 4.4.2): each channel has no bands at all. */
public final class AacSilence {
  private static final int SINGLE = 0;
  private static final int PAIR = 1;
  private static final int LOW_FREQUENCY = 3;
  private static final int END = 7;

  /** A channel's gain, its window with zero bands, and three tools that are off. All are zero. */
  private static final int CHANNEL_BITS = 8 + 11 + 3;

  /** The elements of the channel configurations 1 to 6. */
  private static final int[][] ELEMENTS = {
    {SINGLE},
    {PAIR},
    {SINGLE, PAIR},
    {SINGLE, PAIR, SINGLE},
    {SINGLE, PAIR, PAIR},
    {SINGLE, PAIR, PAIR, LOW_FREQUENCY}
  };

  private AacSilence() {}

  public static byte[] frame(AacConfig config) {
    int[] instances = new int[LOW_FREQUENCY + 1];
    BigInteger bits = BigInteger.ZERO;
    int count = 0;
    for (int element : ELEMENTS[config.channels() - 1]) {
      // A pair starts with a bit that says whether its channels share a window.
      int zeros = element == PAIR ? 1 + 2 * CHANNEL_BITS : CHANNEL_BITS;
      bits =
          bits.shiftLeft(7)
              .or(BigInteger.valueOf(element << 4 | instances[element]++))
              .shiftLeft(zeros);
      count += 7 + zeros;
    }
    byte[] frame = new byte[(count + 3 + 7) / 8];
    bits = bits.shiftLeft(3).or(BigInteger.valueOf(END)).shiftLeft(8 * frame.length - count - 3);
    for (int at = 0; at < frame.length; at++) {
      frame[at] = bits.shiftRight(8 * (frame.length - 1 - at)).byteValue();
    }
    return frame;
  }
}
