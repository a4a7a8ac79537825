package dev.streamfit.codec.x264;

import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.EncoderConfig;
import dev.streamfit.codec.EncoderOptions;
import dev.streamfit.codec.VideoFormat;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.encode.X264Encoder;
import dev.streamfit.media.encode.X264Settings;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.rate.x264.MacroblockTree;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Chooses x264's settings. */
final class X264Tuning {
  /**
   * Each thread delays the rate control's feedback by a frame, which a short video cannot afford.
   */
  private static final double SECONDS_PER_THREAD = 1;

  /** Bounds that delay on large machines. */
  private static final int MAX_THREADS = 12;

  /** Psycho-visual tuning spends bits on noise that a starved picture needs elsewhere. */
  private static final String COMMON = "psy=0:aq-strength=" + MacroblockTree.AQ_STRENGTH;

  /** The coding tools that stage one follows exactly. */
  private static final String LOW_LATENCY =
      "psy=0:ref=1:weightp=0:8x8dct=0:trellis=0:partitions=i4x4:subme=1:me=dia";

  /** Splitting a B frame's macroblocks takes a twentieth of the time, and saves 1% of the bits. */
  private static final String QUICK = "trellis=1:me=dia:partitions=p8x8,i8x8,i4x4";

  /** The least search that leaves the parameter sets as they are, so that segments still join. */
  private static final String HURRIED = "subme=1:trellis=0:me=dia";

  /**
   * By the largest share of the source's pixels: a search about as slow as veryfast at full size.
   */
  private static final NavigableMap<Double, String> EFFORTS =
      new TreeMap<>(
          Map.of(
              0.10,
              "trellis=2:subme=9:me=hex:ref=3:mixed-refs=1",
              0.20,
              "trellis=1:subme=7:me=hex:ref=3:mixed-refs=1",
              0.35,
              QUICK + ":subme=7",
              0.60,
              QUICK + ":subme=4",
              Double.POSITIVE_INFINITY,
              QUICK + ":subme=2"));

  private X264Tuning() {}

  static int threads(EncoderConfig config) {
    if (!config.options().latency().readsAhead()) {
      return 1;
    }
    int wanted = config.options().threadsPerCore() * Runtime.getRuntime().availableProcessors();
    long affordable = Math.round(config.seconds() / SECONDS_PER_THREAD);
    return (int) Math.max(1, Math.min(Math.min(MAX_THREADS, wanted), affordable));
  }

  static X264Encoder open(
      EncoderConfig config, Candidate candidate, X264Settings.RateControl rateControl) {
    return open(
        config.source(),
        candidate,
        config.options(),
        rateControl,
        config.parameterSets(),
        threads(config));
  }

  static X264Encoder open(
      VideoInfo source,
      Candidate candidate,
      EncoderOptions options,
      X264Settings.RateControl rateControl,
      VideoFormat.ParameterSets parameterSets,
      int threads) {
    List<String> parameters = new ArrayList<>();
    if (rateControl instanceof X264Settings.PerMacroblock) {
      parameters.add(LOW_LATENCY);
    } else if (rateControl instanceof X264Settings.LookAhead) {
      double pixelShare = candidate.areaRatio() / candidate.divisor();
      parameters.add(COMMON);
      parameters.add(options.preset() == null ? EFFORTS.ceilingEntry(pixelShare).getValue() : "");
    }
    parameters.add(options.hurried() ? HURRIED : "");
    parameters.add(options.parameters());
    parameters.removeIf(String::isEmpty);

    return new X264Encoder(
        new X264Settings(
            candidate.size(),
            source.pixelAspectAt(candidate.size()),
            candidate.fps(),
            source.colour(),
            rateControl,
            parameterSets,
            Objects.requireNonNullElse(options.preset(), "veryfast"),
            String.join(":", parameters),
            threads,
            DecodeTimes.REORDER_FRAMES * source.frameDurationUs() * candidate.divisor()));
  }
}
