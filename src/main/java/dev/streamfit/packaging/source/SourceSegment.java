package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.transcode.settings.Settings;
import org.jspecify.annotations.Nullable;

/** One segment's worth of a source, opened so that its video can be replaced. */
public abstract class SourceSegment {

  private final String name;

  SourceSegment(String name) {
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** When the source's frames are shown, in rising order, on the segment's clock. */
  public abstract long[] frameTimesUs();

  /** When the last of them stops showing. */
  public abstract long videoEndUs();

  public abstract EngineInput engineInput();

  /** What the engine is asked for, to make this segment from its input or from a part of that. */
  public Settings settings(EngineInput input, Settings base) {
    return input.settings(base);
  }

  /** The time that the segment's rate is measured over. */
  public abstract double seconds();

  /** What the segment takes, or would take, with the source's video. */
  public abstract long sourceBytes();

  /**
   * Prepares everything but the video.
   *
   * @param rendition null for a lone segment
   * @param audioKbps 0 to copy the audio
   */
  public abstract Packer packer(@Nullable Rendition rendition, int audioKbps);

  /** Chooses what the audio is encoded at, or 0 to copy it, within a total of so many kbit/s. */
  public int audioKbps(double totalKbps) {
    return 0;
  }

  public double sourceKbps() {
    return sourceBytes() * KILOBITS_PER_BYTE / seconds();
  }
}
