package dev.streamfit.packaging;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.FrameSink;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * The sink that wraps a segment's video, with all else that the segment holds, in its container.
 */
public abstract class Packer implements FrameSink {
  private final List<CodedFrame> video = new ArrayList<>();
  private OptionalLong endUs = OptionalLong.empty();

  /**
   * The step in which the video's size grows: 0, or some packets if {@link #videoBytes} counts
   * those.
   */
  public abstract long stepBytes();

  /**
   * The most that {@link #videoBytes} may be, with so many frames, in a segment of {@code
   * totalBytes}.
   */
  public abstract long roomBytes(long totalBytes, int frames);

  /** What the frames so far take. */
  public abstract long videoBytes();

  /** The segment. The frames' decoding times are set here. */
  public abstract byte[] pack();

  /** The segment with these frames, which are in Annex B and in decoding order. */
  public byte[] pack(List<CodedFrame> frames) {
    frames.forEach(this::write);
    return pack();
  }

  protected List<CodedFrame> video() {
    return video;
  }

  @Override
  public void write(CodedFrame frame) {
    video.add(frame);
  }

  /** Forgets the frames, for another try. */
  public void clear() {
    video.clear();
  }

  /** Makes the video end where the source's does, if its last frame starts before that. */
  public void endAt(long timeUs) {
    int last = video.size() - 1;
    long lastUs = CodedFrame.sortedTimesUs(video)[last];
    if (timeUs > lastUs) {
      video.set(last, video.get(last).withDuration(timeUs - lastUs));
      endUs = OptionalLong.of(timeUs);
    }
  }

  /** Where the video has been made to end. */
  protected OptionalLong endUs() {
    return endUs;
  }
}
