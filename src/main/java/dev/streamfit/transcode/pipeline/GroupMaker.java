package dev.streamfit.transcode.pipeline;

import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.rate.analysis.GroupAnalyser;
import dev.streamfit.rate.analysis.GroupAnalysis;
import dev.streamfit.rate.control.FrameGroup;
import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.Extent;
import java.util.List;

/** Runs stage one on each group of frames, in their order. */
final class GroupMaker {
  /** A short video's total has few errors to average out, and little else to pay for. */
  private static final double MACROBLOCKS_PER_VIDEO = 8000;

  private static final int LEAST_MACROBLOCKS = 48;
  private static final int MOST_MACROBLOCKS = 400;
  private static final int INTRA_MACROBLOCKS = 600;

  private final Extent extent;
  private final int macroblocks;
  private final int mostMacroblocks;
  private final GroupAnalyser analyser = new GroupAnalyser();

  private Plane previous = new Plane(1, 1);
  private Plane middle = previous;
  private Plane anchor = previous;

  GroupMaker(Plan plan) {
    extent = plan.extent();
    double groups = extent.seconds() * plan.chosen().fps() / MacroblockTree.GROUP_FRAMES;
    double share = plan.settings().delivery.sampledShare();
    mostMacroblocks = (int) (share * MOST_MACROBLOCKS);
    macroblocks =
        (int)
            Math.max(
                LEAST_MACROBLOCKS,
                Math.min(mostMacroblocks, share * MACROBLOCKS_PER_VIDEO / groups));
  }

  FrameGroup make(List<Picked> frames) {
    Picked first = frames.get(0);
    long durationUs = 0;
    double allowanceBits = 0;
    double bitsPerSecond = 0;
    for (Picked picked : frames) {
      durationUs += picked.durationUs();
      allowanceBits += picked.allowanceBits();
      bitsPerSecond += picked.bitsPerSecond() / frames.size();
    }
    return new FrameGroup(
        first.frame().timeUs(),
        durationUs,
        frames.size(),
        first.kind(),
        bitsPerSecond,
        allowanceBits,
        analyse(frames));
  }

  private GroupAnalysis analyse(List<Picked> frames) {
    Picked last = frames.get(frames.size() - 1);
    if (last.kind() == FrameGroup.Kind.OPENING) {
      Size size = last.frame().size();
      previous = new Plane(size.width(), size.height());
      middle = previous.copy();
      anchor = previous.copy();
    }
    Plane spare = previous;
    previous = anchor;
    anchor = spare;
    last.frame().copyLumaTo(anchor);
    if (last.isKey()) {
      return analyser.analyseIntra(anchor, INTRA_MACROBLOCKS);
    }
    frames.get(Math.max(0, frames.size() / 2 - 1)).frame().copyLumaTo(middle);
    // Nothing is left to correct the errors of the last second.
    boolean closing = last.frame().timeUs() > extent.endUs() - Times.US_PER_SECOND;
    return analyser.analyse(
        previous,
        frames.size() > 1 ? middle : null,
        anchor,
        closing ? mostMacroblocks : macroblocks);
  }
}
