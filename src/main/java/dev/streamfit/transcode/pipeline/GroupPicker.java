package dev.streamfit.transcode.pipeline;

import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Gathers frames into the groups that x264 will code them in. */
final class GroupPicker implements AutoCloseable {
  private final FramePicker picker;
  private final Deque<Picked> waiting = new ArrayDeque<>();

  GroupPicker(Plan plan, WindowReader feed) {
    picker = new FramePicker(plan, feed);
  }

  /** The next group's frames, in the order shown, which the caller closes; none at the end. */
  List<Picked> next() {
    while (waiting.size() < MacroblockTree.GROUP_FRAMES) {
      Picked picked = picker.next();
      if (picked == null) {
        break;
      }
      waiting.add(picked);
    }
    if (waiting.isEmpty()) {
      return List.of();
    }
    Picked first = waiting.remove();
    List<Picked> frames = new ArrayList<>(List.of(first));
    while (!first.isKey() && !waiting.isEmpty() && !waiting.element().isKey()) {
      frames.add(waiting.remove());
    }
    return frames;
  }

  @Override
  public void close() {
    waiting.forEach(picked -> picked.frame().close());
    picker.close();
  }
}
