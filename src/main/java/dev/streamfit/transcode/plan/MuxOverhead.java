package dev.streamfit.transcode.plan;

import dev.streamfit.media.Container;

/**
 * The bytes that count against a target and are not the video's own: other tracks and the
 * container.
 */
public record MuxOverhead(Container container, TrackPlan tracks, boolean countsEveryByte) {
  private static final int TS_PACKET = 188;
  private static final int TS_PAYLOAD = 184;

  /** MPEG-TS puts a delimiter inside each video packet, so it counts as video. */
  private static final int DELIMITER_BYTES = 6;

  /** A PES header with both times, and on average a part of a clock reference. */
  private static final int PES_HEADER_BYTES = 22;

  /** In MP4 each subtitle, and the pause after it, is a chunk of its own. */
  private static final int BYTES_PER_SUBTITLE = 48;

  /** What the container adds for one video frame. */
  public double frameBits(int frameBytes, boolean key) {
    if (container == Container.TS && countsEveryByte) {
      int packets =
          (frameBytes + DELIMITER_BYTES + PES_HEADER_BYTES + TS_PAYLOAD - 1) / TS_PAYLOAD
              + (key ? 2 : 0);
      return 8.0 * (packets * TS_PACKET - frameBytes);
    }
    return meanFrameBits(frameBytes);
  }

  private double meanFrameBits(double frameBytes) {
    if (!countsEveryByte) {
      return container == Container.TS ? 8 * DELIMITER_BYTES : 0;
    }
    // An MP4's index grows by a chunk of each track whenever the tracks take turns.
    return 8
        * switch (container) {
          case MP4 -> soundTracks() == 0 ? 12 : 16 + 13 * soundTracks();
          case FRAGMENTED_MP4 -> 8;
          case MKV -> 7;
          case TS ->
              DELIMITER_BYTES
                  + PES_HEADER_BYTES
                  + TS_PAYLOAD / 2.0
                  + frameBytes * (TS_PACKET - TS_PAYLOAD) / TS_PAYLOAD;
        };
  }

  private long soundTracks() {
    long count = 0;
    for (TrackPlan.Kept kept : tracks.kept()) {
      count += kept.track().isUsableAudio() ? 1 : 0;
    }
    return count;
  }

  /** What the container is expected to add to a video of this rate, for each second. */
  double videoBitsPerSecond(double bitsPerSecond, double fps) {
    return fps * meanFrameBits(Math.max(0, bitsPerSecond) / 8 / fps);
  }

  /** The other tracks and the container's own parts, spread over so many seconds. */
  double fixedBitsPerSecond(double seconds) {
    if (!countsEveryByte) {
      return 0;
    }
    int others = tracks.kept().size();
    double bytes =
        switch (container) {
          case MP4 -> 830 + 620 * others;
          case FRAGMENTED_MP4 -> 800 + 480 * others + Math.ceil(seconds) * (125 + 85 * others);
          case MKV -> 480 + 130 * others + seconds * 6;
          case TS -> TS_PACKET;
        };
    double bitsPerSecond = 8 * (bytes + tracks.labelBytes()) / seconds;
    for (TrackPlan.Kept kept : tracks.kept()) {
      bitsPerSecond += kept.bitsPerSecond() + 8 * packagingBytesPerSecond(kept);
    }
    return bitsPerSecond;
  }

  private double packagingBytesPerSecond(TrackPlan.Kept kept) {
    if (!kept.track().isUsableAudio()) {
      return kept.packetsPerSecond() * (container == Container.TS ? TS_PACKET : BYTES_PER_SUBTITLE);
    }
    if (container != Container.TS) {
      return kept.packetsPerSecond() * (container == Container.MKV ? 7 : 4);
    }
    // Each audio frame gets an ADTS header; a PES holds 2,930 bytes of them, or 0.35 s.
    double payload = kept.bitsPerSecond() / 8 + 7 * kept.packetsPerSecond();
    double pesPerSecond = Math.max(1 / 0.35, payload / 2750);
    return 7 * kept.packetsPerSecond()
        + payload * (TS_PACKET - TS_PAYLOAD) / TS_PAYLOAD
        + pesPerSecond * (16 + TS_PAYLOAD / 2.0);
  }
}
