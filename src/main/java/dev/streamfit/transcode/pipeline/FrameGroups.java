package dev.streamfit.transcode.pipeline;

import dev.streamfit.codec.InputFrame;
import dev.streamfit.media.Packet;
import java.util.List;
import java.util.function.Consumer;

/** The frames to encode, at their final size. */
interface FrameGroups {
  /**
   * A key frame alone, or up to {@code maxFrames} others; none at the end. The caller closes them.
   */
  List<InputFrame> nextGroup(int maxFrames);

  /** From now on the other tracks' packets go to a consumer, which closes them. */
  void sendOtherTracksTo(Consumer<Packet> consumer);
}
