package dev.streamfit.transcode.plan;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.media.Container;
import dev.streamfit.media.Track;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.PacketStatistics;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.qoe.Candidate;
import dev.streamfit.qoe.CandidateChooser;
import dev.streamfit.qoe.Content;
import dev.streamfit.qoe.QualityModel;
import dev.streamfit.rate.control.LookAheadController;
import dev.streamfit.rate.control.RateBudget;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.transcode.probe.ContentSampler;
import dev.streamfit.transcode.probe.ContentSamples;
import dev.streamfit.transcode.probe.Extent;
import dev.streamfit.transcode.probe.SourceFaults;
import dev.streamfit.transcode.probe.WindowReader;
import dev.streamfit.transcode.settings.AdjustableRate;
import dev.streamfit.transcode.settings.OutputFormat;
import dev.streamfit.transcode.settings.RateTrace;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Turns a source and a target into a {@link Plan}. */
public final class Planner {
  /** The middle of what a size target allows: never over, and at least 97% full. */
  public static final double SIZE_AIM = 0.988;

  /**
   * A floor is only predicted. A candidate is sure to work at this much more, and worth a try at
   * this much less.
   */
  private static final double HEADROOM = 1.6;

  private static final double LONG_SHOT = 0.35;

  /** A rate that streamfit names itself must leave the controller room to steer. */
  private static final double NAMED_HEADROOM = 1.1 * HEADROOM;

  /** Without B-frames, and with no quantiser above 51, the floor is higher. */
  private static final double LOW_LATENCY_FLOOR = 1.8;

  /** A stream is played as it comes, so only a short one may move its bits freely. */
  private static final double LONGEST_FREE_STREAM_SECONDS = 30;

  private final Source source;
  private final WindowReader feed;
  private final Settings settings;
  private final Extent extent;
  private final ContentSamples survey;
  private final QualityModel model;

  public Planner(Source source, WindowReader feed, Settings settings) {
    this.source = source;
    this.feed = feed;
    this.settings = settings;
    extent = Extent.of(source, feed, settings.delivery);
    if (settings.target instanceof Target.FileSize && !extent.isKnown()) {
      throw new StreamfitException(
          Kind.USAGE, source.name() + ": a size target needs an input of known length, not a pipe");
    }
    survey = ContentSampler.survey(source, feed, extent, settings);
    model = settings.profile().model();
  }

  public Extent extent() {
    return extent;
  }

  public Content content() {
    return survey.content();
  }

  static double floorBitsPerSecond(ContentSamples survey, Candidate candidate, Settings settings) {
    return survey.bitsPerSecond(candidate, LookAheadController.COARSEST_QP - 1)
        * (settings.lowLatency ? LOW_LATENCY_FLOOR : 1);
  }

  /**
   * Plans for {@code content}, which is this planner's own or a more exact one.
   *
   * @param sizeAim the share of a size target to aim for
   */
  public Plan plan(Content content, OutputFormat format, boolean toFile, double sizeAim) {
    VideoInfo info = feed.reader().info();
    List<Candidate> all = candidates(info.size());
    double budget = budgetBitsPerSecond(content, all, sizeAim);
    MuxOverhead overhead = overhead(format.container(), budget);
    double gross = budget - overhead.fixedBitsPerSecond(extent.seconds());
    double sourceRate = extent.bitsPerSecond(feed.reader().demuxer().video());
    boolean fits =
        fits(
            info,
            format,
            sourceRate + overhead.videoBitsPerSecond(sourceRate, extent.fps()),
            gross);

    ToDoubleFunction<Candidate> rateOf =
        candidate -> Math.max(1, gross - overhead.videoBitsPerSecond(gross, candidate.fps()));
    List<Choice> choices = new ArrayList<>();
    int best = -1;
    for (Candidate candidate : all) {
      double rate = rateOf.applyAsDouble(candidate);
      boolean reachable =
          rate
              >= floorBitsPerSecond(survey, candidate, settings)
                  * (settings.fixedSize == null ? HEADROOM : 0);
      choices.add(Choice.of(candidate, model.quality(content, candidate, rate), reachable));
      if (reachable
          && (best < 0
              || choices.get(choices.size() - 1).quality() > choices.get(best).quality())) {
        best = choices.size() - 1;
      }
    }
    if (fits) {
      best = 0;
    } else if (best < 0 || gross <= 0) {
      Candidate cheapest =
          Collections.min(
              all,
              Comparator.comparingDouble(
                  candidate -> floorBitsPerSecond(survey, candidate, settings)));
      if (rateOf.applyAsDouble(cheapest)
          < LONG_SHOT * floorBitsPerSecond(survey, cheapest, settings)) {
        throw unreachable(cheapest, format.container(), sizeAim);
      }
      best = all.indexOf(cheapest);
    }
    Candidate chosen = all.get(best);
    List<Candidate> inStream = inStream(all, chosen);
    boolean whole =
        extent.isKnown()
            && !settings.rateVaries()
            && (toFile || extent.seconds() <= LONGEST_FREE_STREAM_SECONDS);
    Analysis analysis =
        new Analysis(
            info.size(),
            extent.fps(),
            extent.durationUs(),
            sourceRate > 0 ? new BitRate(Math.round(sourceRate)) : null,
            settings.profile().name(),
            content.sa(),
            content.ta(),
            new BitRate(
                Math.round(settings.countsEveryByte() ? rateOf.applyAsDouble(chosen) : gross)),
            choices,
            choices.get(best),
            fits,
            overhead.tracks().dropped(),
            SourceFaults.of(feed.reader().demuxer(), extent));
    return new Plan(
        settings, info, extent, survey, overhead, inStream, chosen, gross, whole, analysis);
  }

  /**
   * x264's own rate control cannot follow a change of frame rate, and not all players one of size.
   */
  private List<Candidate> inStream(List<Candidate> all, Candidate chosen) {
    if (settings.rateModel == RateModel.X264) {
      return List.of(chosen);
    }
    return settings.switchResolution ? all : all.stream().filter(chosen::hasSizeOf).toList();
  }

  private List<Candidate> candidates(Size size) {
    if (settings.fixedSize != null) {
      return List.of(new Candidate(size, extent.fps(), settings.fixedSize, settings.fixedDivisor));
    }
    return settings.profile().grid().candidates(size, extent.fps(), settings.bounds);
  }

  private MuxOverhead overhead(Container container, double budget) {
    double total = settings.countsEveryByte() ? budget : Double.POSITIVE_INFINITY;
    TrackPlan tracks =
        settings.delivery.videoOnly()
            ? TrackPlan.NONE
            : TrackPlan.of(feed.reader().demuxer(), extent, container, settings.audio, total);
    return new MuxOverhead(container, tracks, settings.countsEveryByte());
  }

  private double budgetBitsPerSecond(Content content, List<Candidate> candidates, double sizeAim) {
    Target target = settings.target;
    double bitsPerSecond;
    if (target instanceof Target.TotalRate total) {
      bitsPerSecond = (double) total.rate().bitsPerSecond();
    } else if (target instanceof Target.FileSize file) {
      bitsPerSecond = sizeAim * 8 * file.size().bytes() / extent.seconds();
    } else if (target instanceof Target.Quality quality) {
      bitsPerSecond = rateForQuality(content, candidates, quality);
    } else if (target instanceof RateTrace trace) {
      bitsPerSecond = trace.typicalBitsPerSecond(Times.micros(extent.seconds()));
    } else if (target instanceof AdjustableRate adjustable) {
      bitsPerSecond = (double) adjustable.get().bitsPerSecond();
    } else {
      bitsPerSecond = (double) ((Target.VideoRate) target).rate().bitsPerSecond();
    }
    BitRate peak = settings.maxRate;
    if (peak != null
        && target instanceof Target.VideoRate
        && peak.bitsPerSecond() < bitsPerSecond) {
      throw new StreamfitException(
          Kind.USAGE, "the peak rate, " + peak + ", is below the mean rate asked for");
    }
    return peak == null || settings.countsEveryByte()
        ? bitsPerSecond
        : Math.min(bitsPerSecond, (double) peak.bitsPerSecond());
  }

  private double rateForQuality(
      Content content, List<Candidate> candidates, Target.Quality target) {
    double least = Double.POSITIVE_INFINITY;
    for (Candidate candidate : candidates) {
      least = Math.min(least, NAMED_HEADROOM * floorBitsPerSecond(survey, candidate, settings));
    }
    double transparent =
        Math.max(
            least, survey.bitsPerSecond(candidates.get(0), LookAheadController.TRANSPARENT_QP));
    double rate =
        new CandidateChooser(model, candidates)
            .lowestRateFor(content, target.quality(), least, transparent);
    BitRate ceiling = target.ceiling();
    return ceiling == null ? rate : Math.min(rate, (double) ceiling.bitsPerSecond());
  }

  private boolean fits(
      VideoInfo info, OutputFormat format, double sourceBitsPerSecond, double grossBitsPerSecond) {
    PacketStatistics census = extent.census();
    Track video = feed.reader().demuxer().video();
    boolean allowed =
        settings.copyAllowed
            && !settings.lowLatency
            && !settings.rateVaries()
            && settings.fixedSize == null
            && settings.rateModel != RateModel.X264;

    boolean measured =
        census == null
            ? source.access() == Source.Access.REMOTE && video.bitsPerSecond() > 0
            : census.hasPresentationTimes();
    BitRate peak = settings.maxRate;
    boolean underPeak =
        peak == null
            || (census != null
                && 8.0 * census.peakVideoBytes()
                    <= peak.bitsPerSecond() * Times.seconds(RateBudget.PEAK_WINDOW_US));
    return allowed
        && isCopyable(info, format)
        && measured
        && underPeak
        && settings.bounds.allowsSource(info.size(), extent.fps())
        && sourceBitsPerSecond <= grossBitsPerSecond;
  }

  private boolean isCopyable(VideoInfo info, OutputFormat format) {
    PacketStatistics census = extent.census();
    // Only MP4 can hide pre-roll, and only there do all players follow a display matrix.
    boolean shownAsStored = info.upright() && (census == null || !census.hasPreRoll());
    return feed.reader().demuxer().video().codec().equals("h264")
        && info.browserReady()
        && (shownAsStored || format == OutputFormat.MP4)
        && !settings.delivery.isWindow();
  }

  private StreamfitException unreachable(Candidate cheapest, Container container, double sizeAim) {
    double video = NAMED_HEADROOM * floorBitsPerSecond(survey, cheapest, settings);
    // The audio's share grows with the budget, so the lowest budget is found by climbing.
    double lowest = video;
    while (true) {
      MuxOverhead overhead = overhead(container, lowest);
      double gross = lowest - overhead.fixedBitsPerSecond(extent.seconds());
      if (gross - overhead.videoBitsPerSecond(gross, cheapest.fps()) >= video) {
        break;
      }
      lowest *= 1.02;
    }
    String least =
        settings.target instanceof Target.FileSize
            ? "the smallest size that would work is "
                + (long) Math.ceil(lowest * extent.seconds() / sizeAim / 8000)
                + "kB"
            : "the lowest rate that would work is " + (long) Math.ceil(lowest / 1000) + "k";
    return new StreamfitException(
        Kind.UNREACHABLE_TARGET,
        source.name() + ": cannot reach that target, even at " + cheapest.size() + "; " + least);
  }
}
