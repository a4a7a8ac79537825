package dev.streamfit.packaging;

import dev.streamfit.codec.Unit;
import java.util.List;

/** Wraps video, with all else that a segment holds, in its container. */
public interface Packer {
  /** Whether {@link #costBytes} counts MPEG-TS packets. If not, it counts the frames' own bytes. */
  boolean countsPackets();

  /** The most that {@code frames} frames of video may cost in a segment of {@code totalBytes}. */
  long roomBytes(long totalBytes, int frames);

  long costBytes(List<Unit> video);

  /** The segment, around Annex B frames in decoding order, whose decoding times are set here. */
  byte[] pack(List<Unit> video);
}
