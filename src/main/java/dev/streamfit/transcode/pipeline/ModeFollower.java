package dev.streamfit.transcode.pipeline;

import dev.streamfit.activity.CutDetector;
import dev.streamfit.media.Frame;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.Content;
import dev.streamfit.qoe.ModeSwitcher;
import dev.streamfit.qoe.Profile;
import dev.streamfit.qoe.QualityModel;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.ContentMeter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Watches the source's frames for cuts, and follows their content and the rate with the mode
 * decision.
 */
final class ModeFollower {
  private static final long REMEASURE_US = 2 * Times.US_PER_SECOND;
  private static final int MACROBLOCKS_PER_SIZE = 40;

  /** The peak limit keeps a hard scene under twice the mean rate. */
  private static final double MOST_RATE_SHARE = 1.8;

  private final Plan plan;
  private final QualityModel model;
  private final ContentMeter meter;
  private final ModeSwitcher switcher;
  private final CutDetector cuts = new CutDetector();
  private final List<Plane> recent = new ArrayList<>();
  private final List<ContentMeter.Reading> readings = new ArrayList<>();
  private final double[] floorsBitsPerSecond;
  private Content content;
  private long measuredAtUs;
  private int framesInScene;

  ModeFollower(Plan plan) {
    this.plan = plan;
    Profile profile = plan.settings().profile();
    Size size = plan.info().size();
    model = profile.model();
    meter = new ContentMeter(size, !model.readsCost());
    switcher =
        new ModeSwitcher(model, profile.switchMargin(), plan.chosen(), plan.extent().startUs());
    content = plan.survey().content();
    measuredAtUs = plan.extent().startUs();
    for (int index = 0; index < (hasChoice() ? ContentMeter.RUN_FRAMES : 1); index++) {
      recent.add(new Plane(size.width(), size.height()));
    }
    floorsBitsPerSecond = new double[plan.candidates().size()];
    Arrays.setAll(
        floorsBitsPerSecond, index -> plan.floorBitsPerSecond(plan.candidates().get(index)));
  }

  private boolean hasChoice() {
    return plan.candidates().size() > 1;
  }

  /** What to do with a frame, and whether a new scene starts with it. */
  record Verdict(Candidate candidate, double quality, boolean cut) {}

  Verdict follow(Frame frame, double bitsPerSecond) {
    Collections.rotate(recent, -1);
    Plane luma = recent.get(recent.size() - 1);
    frame.copyLumaTo(luma);
    boolean cut = cuts.isCut(luma);
    framesInScene = cut ? 1 : framesInScene + 1;
    if (!hasChoice() || (framesInScene == 1 && !cut)) {
      return new Verdict(
          plan.chosen(), model.quality(content, plan.chosen(), Math.max(1, bitsPerSecond)), cut);
    }
    if (bitsPerSecond < 1) {
      // An outage says nothing about the rate that will follow it.
      return new Verdict(switcher.current(), switcher.quality(), cut);
    }
    remeasure(frame.timeUs(), cut);
    double sa = model.readsCost() ? content.sa() : meter.spatialActivity(luma);
    Content now =
        content.withActivity(sa, meter.temporalActivity(recent.get(recent.size() - 2), luma));
    double rate = bitsPerSecond * rateShare();
    Candidate candidate = switcher.next(frame.timeUs(), now, cut, rate, reachable(bitsPerSecond));
    return new Verdict(candidate, switcher.quality(), cut);
  }

  private void remeasure(long timeUs, boolean cut) {
    if (cut) {
      readings.clear();
    }
    boolean due =
        timeUs - measuredAtUs >= REMEASURE_US
            || (readings.isEmpty() && plan.settings().switchResolution);
    if (model.readsCost() && due && framesInScene >= recent.size()) {
      // The last few readings of a scene together are steadier than one.
      if (readings.size() == 3) {
        readings.remove(0);
      }
      readings.add(
          meter.measure(
              timeUs, recent, MACROBLOCKS_PER_SIZE * (plan.settings().switchResolution ? 3 : 1)));
      content = meter.content(readings, plan.survey().framesPerKey());
      measuredAtUs = timeUs;
    }
  }

  /** With an even quantiser, a scene's share of the mean rate is its share of the mean cost. */
  private double rateShare() {
    if (!model.readsCost() || !plan.wholeBudget() || plan.settings().lowLatency) {
      return 1;
    }
    return Math.min(MOST_RATE_SHARE, content.halfCost() / plan.survey().content().halfCost());
  }

  private List<Candidate> reachable(double bitsPerSecond) {
    List<Candidate> reachable = new ArrayList<>();
    int cheapest = 0;
    for (int index = 0; index < floorsBitsPerSecond.length; index++) {
      cheapest = floorsBitsPerSecond[index] < floorsBitsPerSecond[cheapest] ? index : cheapest;
      if (floorsBitsPerSecond[index] <= bitsPerSecond) {
        reachable.add(plan.candidates().get(index));
      }
    }
    return reachable.isEmpty() ? List.of(plan.candidates().get(cheapest)) : reachable;
  }
}
