package dev.streamfit.packaging;

import dev.streamfit.codec.Unit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One segment's worth of a source, opened so that its video can be replaced. */
public abstract class SourceSegment {
  private final String name;

  SourceSegment(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  /** The source's frames in decoding order, as they are stored, with the segment's times. */
  abstract List<Unit> frames();

  abstract EngineInput engineInput();

  /** The time that the segment's rate is measured over. */
  abstract double seconds();

  /** What the segment takes, or would take, with the source's video. */
  abstract long sourceBytes();

  /**
   * Prepares everything but the video.
   *
   * @param rendition null for a segment that stands alone
   * @param audioKbps 0 to copy the sound
   */
  abstract Packer packer(@Nullable Rendition rendition, int audioKbps);

  /** Chooses what the sound is encoded at, or 0 to copy it, within a total of so many kbit/s. */
  abstract int audioKbps(double totalKbps);

  public double sourceKbps() {
    return sourceBytes() * 0.008 / seconds();
  }

  /** Copied sound loses nothing, so it stays unless it would starve the picture. */
  static int audioKbps(double copiedKbps, double totalKbps) {
    int encodedKbps = (int) Math.max(16, Math.min(128, 8 * Math.round(0.2 * totalKbps / 8)));
    return copiedKbps > 0.6 * totalKbps && copiedKbps > 1.5 * encodedKbps ? encodedKbps : 0;
  }
}
