package dev.streamfit.codec;

import dev.streamfit.media.Packet;

/** Takes what the engine makes: a muxer, or a segment's packer. All times are the source's. */
public interface FrameSink {
  /** Called before the first frame. */
  default void start(VideoFormat format) {}

  /** Takes the next video frame in decoding order. */
  void write(CodedFrame frame);

  /** Takes, and closes, a packet of one of the source's other tracks. */
  default void writeOtherTrack(Packet packet) {
    packet.close();
  }

  /** How many more bits than planned the other tracks have taken since the last call. */
  default double takeUnplannedBits() {
    return 0;
  }
}
