package dev.streamfit.media;

import dev.streamfit.picture.Times;

/**
 * What MPEG-TS adds to its content, for FFmpeg's muxer and for our own packer (ISO/IEC 13818-1).
 */
public final class TsOverhead {
  public static final int PACKET_BYTES = 188;
  public static final int PAYLOAD_BYTES = 184;

  /** The access unit delimiter. It is inside each video packet, so it counts as video. */
  public static final int DELIMITER_BYTES = 6;

  /** A PES header with both times, and on average a part of a clock reference. */
  private static final int VIDEO_HEADER_BYTES = 22;

  /** The PAT and the PMT, before each key frame. */
  private static final int TABLE_PACKETS = 2;

  /** A segment's tables, and on average half a continuity cycle each for audio and for video. */
  public static final int BYTES_PER_SEGMENT = 17 * PACKET_BYTES;

  /**
   * The longest that one PES packet of audio lasts. Longer saves bytes, and runs further ahead of
   * the picture.
   */
  public static final long AUDIO_PES_US = 350_000;

  /**
   * FFmpeg ends an audio PES packet at 2,930 bytes, so that whole frames fill it about this far.
   */
  private static final double AUDIO_PES_BYTES = 2750;

  private static final int AUDIO_HEADER_BYTES = 16;
  public static final int ADTS_HEADER_BYTES = 7;

  /** {@link #audioBytesPerSecond} as a rounded factor, for AAC of 64 kbit/s and more. */
  public static final double AUDIO_FACTOR = 1.1;

  /** The same at the low rates that audio is encoded at, where headers weigh more. */
  public static final double LOW_RATE_AUDIO_FACTOR = 1.15;

  /** {@link #meanFrameBytes} for small frames at 25 to 30 a second, in kbit/s. */
  public static final double TYPICAL_VIDEO_KBPS = 25;

  private TsOverhead() {}

  /** What is added to one video frame. */
  public static int frameBytes(int codedBytes, boolean key) {
    int packets =
        (codedBytes + DELIMITER_BYTES + VIDEO_HEADER_BYTES + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
    return (packets + (key ? TABLE_PACKETS : 0)) * PACKET_BYTES - codedBytes;
  }

  /** What is added to a video frame on average: its last packet is half stuffing. */
  public static double meanFrameBytes(double codedBytes) {
    return DELIMITER_BYTES
        + VIDEO_HEADER_BYTES
        + PAYLOAD_BYTES / 2.0
        + packetHeaderBytes(codedBytes);
  }

  /** What is added to a second of audio. */
  public static double audioBytesPerSecond(double bitsPerSecond, double framesPerSecond) {
    double adtsBytes = ADTS_HEADER_BYTES * framesPerSecond;
    double payloadBytes = bitsPerSecond / 8 + adtsBytes;
    double pesPerSecond = Math.max(1 / Times.seconds(AUDIO_PES_US), payloadBytes / AUDIO_PES_BYTES);
    return adtsBytes
        + packetHeaderBytes(payloadBytes)
        + pesPerSecond * (AUDIO_HEADER_BYTES + PAYLOAD_BYTES / 2.0);
  }

  private static double packetHeaderBytes(double payloadBytes) {
    return payloadBytes * (PACKET_BYTES - PAYLOAD_BYTES) / PAYLOAD_BYTES;
  }
}
