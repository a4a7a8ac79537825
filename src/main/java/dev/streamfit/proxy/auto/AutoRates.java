package dev.streamfit.proxy.auto;

import dev.streamfit.abr.AutoRateSelector;
import dev.streamfit.abr.FairShare;
import dev.streamfit.abr.ThroughputEstimator;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.PlayerHints;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.jobs.Lazy;
import dev.streamfit.proxy.origin.Viewer;
import io.undertow.util.HttpString;
import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Turns {@code kbps=auto} into a rate, for one viewer and one segment. */
public final class AutoRates {
  /** Marks a request whose rate was chosen here. */
  public static final String CHOSEN = "sf_chosen";

  /** The mean duration of a DASH template's segments, in seconds. */
  public static final String SEGMENT_SECONDS = "sf_span";

  /** The cap under {@code Save-Data: on}. A chosen step: less saves more, and looks worse. */
  private static final int SAVE_DATA_KBPS = 280;

  /** A chosen floor, so that a link that starts badly does not fix a tiny picture for good. */
  private static final int MIN_PLANNED_KBPS = 140;

  /** Chosen: what a 3G link usually carries. A faster one is found with the first segment. */
  private static final int UNKNOWN_LINK_START_KBPS = 400;

  /** The least gain in quality that viewers notice, on the model's scale of 0 to 100. */
  public static final double VISIBLE_GAIN = 100 * AutoRateSelector.VISIBLE_GAIN_SHARE;

  private final ViewerSessions sessions = new ViewerSessions();
  private final ProxyConfig config;

  public AutoRates(ProxyConfig config) {
    this.config = config;
  }

  public long viewerCount() {
    return sessions.size();
  }

  /** The highest step that a rendition needs in order to pass on a source with this peak rate. */
  public static int topKbpsFor(double sourceKbps) {
    // Doubled, since the peak is that of a few sampled segments and others may be far larger.
    return AutoRateSelector.STEPS_KBPS.stream()
        .filter(step -> step >= 2 * sourceKbps)
        .findFirst()
        .orElse((int) Math.min(Request.MAX_KBPS, 2 * sourceKbps));
  }

  /** Keeps a response that is made for one viewer out of every cache downstream. */
  public static void keepPrivate(Reply reply) {
    reply.beforeSending(
        headers -> {
          CacheRules.override(headers, "private, no-store");
          headers.put(new HttpString("Accept-CH"), "Downlink, ECT");
        });
  }

  /** Selects among the steps open to a viewer, up to {@code topKbps} unless that is 0. */
  private AutoRateSelector selector(PlayerHints hints, int topKbps) {
    int savingKbps = hints.savesData() ? SAVE_DATA_KBPS : 0;
    IntStream caps = IntStream.of(topKbps, config.maxKbps, config.budgetKbps, savingKbps);
    int ceiling = caps.filter(kbps -> kbps > 0).min().orElse(Request.MAX_KBPS);
    TreeSet<Integer> steps = new TreeSet<>(config.ratesKbps);
    if (steps.isEmpty()) {
      steps.addAll(AutoRateSelector.STEPS_KBPS);
      steps.add(ceiling);
    }
    return new AutoRateSelector(
        List.copyOf(steps.headSet(Math.max(ceiling, steps.first()), true)), VISIBLE_GAIN);
  }

  private double linkKbps(Viewer viewer) {
    ViewerSessions.Session session = sessions.of(viewer);
    synchronized (session) {
      return viewer.hints().linkKbps().orElseGet(session.estimator::linkKbps);
    }
  }

  /**
   * The rate that a media playlist's picture size is planned for, when it has no master. A live one
   * must keep its size over reloads, so it ignores the viewer's link.
   */
  public int plannedKbps(Viewer viewer, boolean live) {
    double linkKbps =
        live ? AutoRateSelector.DEFAULT_LINK_KBPS : Math.max(MIN_PLANNED_KBPS, linkKbps(viewer));
    return selector(viewer.hints(), 0).stepAtMost(linkKbps);
  }

  /** The rate of the rendition that a master playlist lists first, which is where players start. */
  public int startKbps(Viewer viewer) {
    OptionalDouble linkKbps = viewer.hints().linkKbps();
    return linkKbps.isPresent()
        ? selector(viewer.hints(), 0).affordableKbps(linkKbps.getAsDouble(), 0)
        : UNKNOWN_LINK_START_KBPS;
  }

  /** One rate for a whole file. It takes no more than an equal share of the budget. */
  public int wholeFileKbps(Viewer viewer) {
    AutoRateSelector selector = selector(viewer.hints(), 0);
    int kbps = selector.affordableKbps(linkKbps(viewer), Double.POSITIVE_INFINITY);
    if (config.budgetKbps == 0) {
      return kbps;
    }
    double viewers = 1 + sessions.otherDemands(sessions.of(viewer)).size();
    return selector.stepAtMost(Math.min(kbps, config.budgetKbps / viewers));
  }

  /**
   * A segment's request with the viewer's rate in place of {@code auto}.
   *
   * @param seconds the segment's duration, or 0 if that is unknown
   * @param curve predicts the segment's quality for a rate; called only if that matters
   */
  public Request choose(
      Request request,
      Viewer viewer,
      Reply reply,
      double seconds,
      Supplier<IntToDoubleFunction> curve) {
    ViewerSessions.Session session = sessions.of(viewer);
    String segment = Digests.ofParts(UrlSigner.unsigned(request));
    int kbps;
    synchronized (session) {
      kbps = reply.resumesDownload() && session.lastSegment.equals(segment) ? session.lastKbps : 0;
    }
    if (kbps == 0) {
      if (reply.resumesDownload()) {
        // The part that the viewer has may be of another rate.
        reply.ignoreRange();
      }
      Lazy<IntToDoubleFunction> known = new Lazy<>(() -> curveOrNominal(curve));
      kbps = nextKbps(viewer, request.topKbps(), seconds, rate -> known.get().applyAsDouble(rate));
    }
    synchronized (session) {
      session.lastKbps = kbps;
      session.lastSegment = segment;
    }
    return request.with(Request.KBPS, kbps).with(CHOSEN, 1);
  }

  /** Learns the viewer's throughput from the reply to a request that {@link #choose} returned. */
  public void recordSent(
      Request request, Viewer viewer, Reply reply, double seconds, boolean complete) {
    double kilobits = reply.wholeBodyKilobits();
    double mediaSeconds = seconds > 0 ? seconds : kilobits / request.kbps();
    double startSeconds = reply.sendStartNanos() / 1e9;
    double nowSeconds = ViewerSessions.nowSeconds();
    ViewerSessions.Session session = sessions.of(viewer);
    synchronized (session) {
      session.estimator.onSent(
          new ThroughputEstimator.Sent(kilobits, mediaSeconds, startSeconds, nowSeconds, complete));
    }
  }

  private int nextKbps(Viewer viewer, int topKbps, double seconds, IntToDoubleFunction quality) {
    ViewerSessions.Session session = sessions.of(viewer);
    PlayerHints hints = viewer.hints();
    double linkKbps;
    double bufferSeconds;
    int previousKbps;
    synchronized (session) {
      session.estimator.onRequest(ViewerSessions.nowSeconds());
      linkKbps = hints.linkKbps().orElse(session.estimator.linkKbps());
      // A player that reports its link but not its buffer may have fetched from other nodes too.
      double estimate =
          hints.linkKbps().isPresent()
              ? Double.POSITIVE_INFINITY
              : session.estimator.bufferSeconds();
      bufferSeconds = hints.bufferSeconds().orElse(estimate);
      previousKbps = session.lastKbps;
    }
    AutoRateSelector selector = selector(hints, topKbps);
    int kbps = selector.nextKbps(linkKbps, bufferSeconds, previousKbps, quality);
    if (config.budgetKbps == 0) {
      return kbps;
    }
    List<Integer> usable = selector.stepsKbps().stream().filter(step -> step <= kbps).toList();
    return sessions.claimBudgetKbps(
        session, FairShare.Demand.of(usable, quality), seconds, config.budgetKbps);
  }

  /** Where the prediction fails, the segment's own reply will say why. */
  private static IntToDoubleFunction curveOrNominal(Supplier<IntToDoubleFunction> curve) {
    try {
      return curve.get();
    } catch (StreamfitException | CannotAdapt | HttpFailure e) {
      return AutoRateSelector::nominalQuality;
    }
  }
}
