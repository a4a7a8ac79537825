package dev.streamfit.transcode.pipeline;

import dev.streamfit.codec.InputFrame;
import dev.streamfit.media.Packet;
import dev.streamfit.transcode.plan.Plan;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The frames of a short run, kept at their final size so that another try at another rate decodes
 * nothing.
 */
public final class KeptFrames implements AutoCloseable {
  /** 96 MB of pictures, a chosen bound: three seconds of nearly 720p, or nine of 360p. */
  static final long MAX_PIXELS = 64_000_000;

  private final List<List<InputFrame>> groups = new ArrayList<>();
  private long pixels;
  private double bitsPerSecond;
  private volatile boolean whole;

  boolean isWhole() {
    return whole;
  }

  /** The same groups, which are kept as they pass. The other tracks are not. */
  FrameGroups keeping(FrameGroups source, Plan plan) {
    close();
    bitsPerSecond = videoBitsPerSecond(plan);
    return new FrameGroups() {
      @Override
      public List<InputFrame> nextGroup(int maxFrames) {
        return keep(source.nextGroup(maxFrames));
      }

      @Override
      public void sendOtherTracksTo(Consumer<Packet> consumer) {
        source.sendOtherTracksTo(consumer);
      }
    };
  }

  private List<InputFrame> keep(List<InputFrame> group) {
    pixels += group.stream().mapToLong(input -> input.frame().size().pixels()).sum();
    if (pixels > MAX_PIXELS) {
      release();
    } else if (group.isEmpty()) {
      whole = true;
    } else {
      groups.add(group.stream().map(input -> input.sharedWithMore(0)).toList());
    }
    return group;
  }

  /** The kept groups, with the bits of another plan for the same pictures. */
  FrameGroups again(Plan plan) {
    double moreBitsPerSecond = videoBitsPerSecond(plan) - bitsPerSecond;
    Iterator<List<InputFrame>> rest = groups.iterator();
    return new FrameGroups() {
      @Override
      public List<InputFrame> nextGroup(int maxFrames) {
        return rest.hasNext()
            ? rest.next().stream().map(input -> input.sharedWithMore(moreBitsPerSecond)).toList()
            : List.of();
      }

      @Override
      public void sendOtherTracksTo(Consumer<Packet> consumer) {
        // Only the video was kept.
      }
    };
  }

  private static double videoBitsPerSecond(Plan plan) {
    return Math.max(0, plan.budget().grossBitsPerSecond() - plan.containerBitsPerSecond());
  }

  private void release() {
    groups.forEach(group -> group.forEach(input -> input.frame().close()));
    groups.clear();
  }

  @Override
  public void close() {
    release();
    pixels = 0;
    whole = false;
  }
}
