package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Container;
import dev.streamfit.media.encode.EncoderSettings;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.x264.MacroblockTree;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayList;
import java.util.List;

/** Chooses x264's settings. */
final class X264Tuning {
  /** How often a low-latency stream can be joined, or heals after a loss. */
  private static final double REFRESH_SECONDS = 5;

  /**
   * Each thread delays the rate control's feedback by a frame, which a short video cannot afford.
   */
  private static final double SECONDS_PER_THREAD = 1;

  private static final int MOST_THREADS = 12;

  /** Psycho-visual tuning spends bits on noise that a starved picture needs elsewhere. */
  private static final String COMMON = "psy=0:aq-strength=" + MacroblockTree.AQ_STRENGTH;

  /** The coding tools that stage one follows exactly. */
  private static final String LOW_LATENCY =
      "psy=0:ref=1:weightp=0:8x8dct=0:trellis=0:partitions=i4x4:subme=1:me=dia";

  /** Splitting a B frame's macroblocks takes a twentieth of the time, and saves 1% of the bits. */
  private static final String QUICK = "trellis=1:me=dia:partitions=p8x8,i8x8,i4x4";

  /**
   * A search that takes about the same time as veryfast at full size, for up to this share of the
   * pixels.
   */
  private record Effort(double mostPixelShare, String parameters) {}

  private static final List<Effort> EFFORTS =
      List.of(
          new Effort(0.10, "trellis=2:subme=9:me=hex:ref=3:mixed-refs=1"),
          new Effort(0.20, "trellis=1:subme=7:me=hex:ref=3:mixed-refs=1"),
          new Effort(0.35, QUICK + ":subme=7"),
          new Effort(0.60, QUICK + ":subme=4"),
          new Effort(Double.POSITIVE_INFINITY, QUICK + ":subme=2"));

  private X264Tuning() {}

  static int threads(Plan plan) {
    int cores = Runtime.getRuntime().availableProcessors();
    if (plan.settings().lowLatency) {
      return 1;
    }
    // A segment is decoded before x264 starts, so x264 alone has to keep the cores busy.
    int wanted = plan.settings().delivery.sourceClock() ? 2 * cores : cores;
    return (int)
        Math.max(
            1,
            Math.min(
                Math.min(MOST_THREADS, wanted),
                plan.extent().seconds() / SECONDS_PER_THREAD + 0.5));
  }

  static int refreshFrames(Candidate candidate) {
    return (int) Math.max(2, Math.round(REFRESH_SECONDS * candidate.fps()));
  }

  static EncoderSettings of(Plan plan, Candidate candidate, EncoderSettings.Steering steering) {
    Settings settings = plan.settings();
    EncoderSettings.Headers headers =
        settings.switchResolution ? EncoderSettings.Headers.BOTH : EncoderSettings.Headers.GLOBAL;
    List<String> parameters = new ArrayList<>();
    if (steering instanceof EncoderSettings.PerMacroblock) {
      parameters.add(LOW_LATENCY);
    } else if (steering instanceof EncoderSettings.LookAhead) {
      parameters.add(settings.preset == null ? COMMON + ":" + effort(candidate) : COMMON);
    }
    parameters.add(settings.hurried ? "subme=1:trellis=0:me=dia" : "");
    parameters.add(settings.x264Parameters);

    parameters.removeIf(String::isEmpty);
    return new EncoderSettings(
        candidate.size(),
        plan.info().pixelAspectAt(candidate.size()),
        candidate.fps(),
        plan.info().colour(),
        steering,
        plan.overhead().container() == Container.TS ? EncoderSettings.Headers.IN_BAND : headers,
        settings.preset == null ? "veryfast" : settings.preset,
        String.join(":", parameters),
        threads(plan),
        2
            * plan.info().frameDurationUs()
            * (settings.delivery.sourceClock() ? 1 : candidate.divisor()));
  }

  private static String effort(Candidate candidate) {
    int index = 0;
    while (candidate.areaRatio() / candidate.divisor() > EFFORTS.get(index).mostPixelShare()) {
      index++;
    }
    return EFFORTS.get(index).parameters();
  }
}
