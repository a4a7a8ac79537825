package dev.streamfit.transcode.plan;

import dev.streamfit.media.Container;
import dev.streamfit.media.TsOverhead;

/**
 * The bytes that count against a target and are not the video's own: other tracks and the
 * container.
 *
 * @param countsEveryByte if false, only what the container puts inside the video's packets counts
 */
public record MuxOverhead(Container container, TrackPlan tracks, boolean countsEveryByte) {
  // The sizes are those of the boxes and elements that FFmpeg's muxers write, rounded.

  /** A video sample's size, duration and composition offset in an MP4's index. */
  private static final int MP4_FRAME_BYTES = 12;

  /** With audio, each frame also starts a chunk of its own, and one of each audio track. */
  private static final int MP4_VIDEO_CHUNK_BYTES = 4;

  private static final int MP4_AUDIO_CHUNK_BYTES = 13;
  private static final int MP4_AUDIO_PACKET_BYTES = 4;

  /** A sample's size and composition offset in a fragment. */
  private static final int FRAGMENT_FRAME_BYTES = 8;

  private static final int MKV_BLOCK_BYTES = 7;

  /** In MP4 each subtitle, and the pause after it, is a chunk of its own. */
  private static final int SUBTITLE_BYTES = 48;

  /** Structure that costs so much with the video alone, and so much more for each other track. */
  private record Structure(int videoBytes, int trackBytes) {
    int bytes(int otherTracks) {
      return videoBytes + trackBytes * otherTracks;
    }
  }

  private static final Structure MP4_HEADER = new Structure(830, 620);
  private static final Structure FRAGMENTED_HEADER = new Structure(800, 480);
  private static final Structure FRAGMENT_EACH_SECOND = new Structure(125, 85);
  private static final Structure MKV_HEADER = new Structure(480, 130);

  /** Matroska's clusters and cues. */
  private static final int MKV_BYTES_PER_SECOND = 6;

  /** What the container adds to one video frame. */
  public double frameBits(int frameBytes, boolean key) {
    return container == Container.TS && countsEveryByte
        ? 8.0 * TsOverhead.frameBytes(frameBytes, key)
        : meanFrameBits(frameBytes);
  }

  private double meanFrameBits(double frameBytes) {
    if (!countsEveryByte) {
      return container == Container.TS ? 8 * TsOverhead.DELIMITER_BYTES : 0;
    }
    long audioTracks = tracks.kept().stream().filter(kept -> kept.track().isUsableAudio()).count();
    return 8
        * switch (container) {
          case MP4 ->
              MP4_FRAME_BYTES
                  + (audioTracks == 0
                      ? 0
                      : MP4_VIDEO_CHUNK_BYTES + MP4_AUDIO_CHUNK_BYTES * audioTracks);
          case FRAGMENTED_MP4 -> FRAGMENT_FRAME_BYTES;
          case MKV -> MKV_BLOCK_BYTES;
          case TS -> TsOverhead.meanFrameBytes(frameBytes);
        };
  }

  /** What the container is expected to add to a video of this rate. */
  double videoBitsPerSecond(double bitsPerSecond, double fps) {
    return fps * meanFrameBits(Math.max(0, bitsPerSecond) / 8 / fps);
  }

  /** The other tracks and the container's own structure, spread over so many seconds. */
  double fixedBitsPerSecond(double seconds) {
    if (!countsEveryByte) {
      return 0;
    }
    int others = tracks.kept().size();
    double bytes =
        switch (container) {
          case MP4 -> MP4_HEADER.bytes(others);
          case FRAGMENTED_MP4 ->
              FRAGMENTED_HEADER.bytes(others)
                  + Math.ceil(seconds) * FRAGMENT_EACH_SECOND.bytes(others);
          case MKV -> MKV_HEADER.bytes(others) + seconds * MKV_BYTES_PER_SECOND;
          case TS -> TsOverhead.PACKET_BYTES;
        };
    double bitsPerSecond = 8 * (bytes + tracks.metadataBytes()) / seconds;
    for (TrackPlan.Kept kept : tracks.kept()) {
      bitsPerSecond += kept.bitsPerSecond() + 8 * packetBytesPerSecond(kept);
    }
    return bitsPerSecond;
  }

  private double packetBytesPerSecond(TrackPlan.Kept kept) {
    if (!kept.track().isUsableAudio()) {
      return kept.packetsPerSecond()
          * (container == Container.TS ? TsOverhead.PACKET_BYTES : SUBTITLE_BYTES);
    }
    return container == Container.TS
        ? TsOverhead.audioBytesPerSecond(kept.bitsPerSecond(), kept.packetsPerSecond())
        : kept.packetsPerSecond()
            * (container == Container.MKV ? MKV_BLOCK_BYTES : MP4_AUDIO_PACKET_BYTES);
  }
}
