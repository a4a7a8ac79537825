package dev.streamfit.proxy.auto;

import dev.streamfit.abr.AutoRateSelector;
import dev.streamfit.abr.FairShare;
import dev.streamfit.abr.ThroughputEstimator;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.PlayerHints;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.UrlSigner;
import io.undertow.util.HttpString;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns {@code kbps=auto} into a rate, for one viewer and one segment. */
public final class AutoRates {
  /** Marks a request whose rate was chosen here. */
  public static final String CHOSEN = "sf_chosen";

  /** The usual duration of a DASH template's segments, in seconds. */
  public static final String SEGMENT_SECONDS = "sf_span";

  private static final int SAVE_DATA_KBPS = 280;
  private static final int MIN_PLANNED_KBPS = 140;
  private static final double QUALITY_SCALE = 100;

  private final ViewerSessions sessions = new ViewerSessions();
  private final List<Integer> allowedKbps;
  private final int maxKbps;
  private final int budgetKbps;

  public AutoRates(ProxyConfig config, ProxyMetrics metrics) {
    allowedKbps = config.ratesKbps;
    maxKbps = config.maxKbps;
    budgetKbps = config.budgetKbps;
    metrics.watchViewers(sessions);
  }

  /** The rate at which a rendition's steps end, if it is to pass on a source with this peak. */
  public static int topKbpsFor(double sourceKbps) {
    // Only some segments were seen, and others may be far larger.
    return AutoRateSelector.STEPS_KBPS.stream()
        .filter(step -> step >= 2 * sourceKbps)
        .findFirst()
        .orElse((int) Math.min(Request.MAX_KBPS, 2 * sourceKbps));
  }

  /** Keeps an answer that is made for one viewer out of every cache downstream. */
  public static void keepPrivate(Reply reply) {
    reply.beforeSending(
        headers -> {
          CacheRules.override(headers, "private, no-store");
          headers.put(new HttpString("Accept-CH"), "Downlink, ECT");
        });
  }

  /** The steps that are open to a viewer, under a rendition's own top if that is not 0. */
  private AutoRateSelector follower(PlayerHints hints, int topKbps) {
    int ceiling =
        IntStream.of(topKbps, maxKbps, budgetKbps, hints.savesData() ? SAVE_DATA_KBPS : 0)
            .filter(kbps -> kbps > 0)
            .min()
            .orElse(Request.MAX_KBPS);
    List<Integer> all =
        allowedKbps.isEmpty()
            ? Stream.concat(AutoRateSelector.STEPS_KBPS.stream(), Stream.of(ceiling))
                .sorted()
                .distinct()
                .toList()
            : allowedKbps;
    List<Integer> open = all.stream().filter(kbps -> kbps <= ceiling).toList();
    return new AutoRateSelector(
        open.isEmpty() ? all.subList(0, 1) : open,
        AutoRateSelector.VISIBLE_GAIN_SHARE * QUALITY_SCALE);
  }

  private double linkKbps(Viewer viewer) {
    ViewerSessions.Session session = sessions.of(viewer);
    synchronized (session) {
      return viewer.hints().linkKbps().orElseGet(session.gauge::linkKbps);
    }
  }

  /**
   * The rate that a lone playlist's picture size is chosen for. A live one is reloaded and must
   * keep its size, so the viewer's link has no say in that.
   */
  public int plannedKbps(RequestContext call, boolean live) {
    double linkKbps =
        live
            ? AutoRateSelector.DEFAULT_LINK_KBPS
            : Math.max(MIN_PLANNED_KBPS, linkKbps(call.viewer()));
    return follower(call.viewer().hints(), 0).stepAtMost(linkKbps);
  }

  /** One rate for a whole file. It takes no more of a budget than an equal part. */
  public int wholeFileKbps(RequestContext call) {
    AutoRateSelector follower = follower(call.viewer().hints(), 0);
    int kbps = follower.affordableKbps(linkKbps(call.viewer()), Double.POSITIVE_INFINITY);
    return budgetKbps == 0
        ? kbps
        : follower.stepAtMost(
            Math.min(
                kbps,
                budgetKbps / (1.0 + sessions.otherDemands(sessions.of(call.viewer())).size())));
  }

  /**
   * Has a segment answered, at the viewer's rate if the call leaves that open.
   *
   * @param knownSeconds its duration, or 0
   * @param curve gives its predicted quality for a rate
   */
  public void serve(
      RequestContext call,
      double knownSeconds,
      Supplier<IntToDoubleFunction> curve,
      Consumer<RequestContext> answer) {
    if (!call.request().isAuto()) {
      answer.accept(call);
      return;
    }
    ViewerSessions.Session session = sessions.of(call.viewer());
    Reply reply = call.reply();
    double seconds =
        knownSeconds > 0 ? knownSeconds : call.viewer().hints().segmentSeconds().orElse(0);
    String segment = Digests.ofParts(UrlSigner.unsigned(call.request()));
    int resumedKbps = reply.resumesDownload() ? lastKbpsFor(session, segment) : 0;
    if (reply.resumesDownload() && resumedKbps == 0) {
      // The viewer's first part may be of another rate.
      reply.ignoreRange();
    }
    int kbps = resumedKbps > 0 ? resumedKbps : chooseKbps(call, session, seconds, curve);
    synchronized (session) {
      session.lastKbps = kbps;
      session.lastSegment = segment;
    }
    boolean whole = false;
    try {
      answer.accept(call.with(call.request().with(Request.KBPS, kbps).with(CHOSEN, 1)));
      whole = true;
    } finally {
      double kilobits = 0.008 * reply.wholeBodyBytes();
      ThroughputEstimator.Sent sent =
          new ThroughputEstimator.Sent(
              kilobits,
              seconds > 0 ? seconds : kilobits / kbps,
              reply.sendStartNanos() / 1e9,
              ViewerSessions.nowSeconds(),
              whole);
      synchronized (session) {
        session.gauge.onSent(sent);
      }
    }
  }

  private static int lastKbpsFor(ViewerSessions.Session session, String segment) {
    synchronized (session) {
      return session.lastSegment.equals(segment) ? session.lastKbps : 0;
    }
  }

  private int chooseKbps(
      RequestContext call,
      ViewerSessions.Session session,
      double seconds,
      Supplier<IntToDoubleFunction> curve) {
    PlayerHints hints = call.viewer().hints();
    double linkKbps;
    double bufferSeconds;
    int previousKbps;
    synchronized (session) {
      session.gauge.onRequest(ViewerSessions.nowSeconds());
      linkKbps = hints.linkKbps().orElse(session.gauge.linkKbps());
      // A player that tells its link but not its buffer may have fetched from other nodes too.
      bufferSeconds =
          hints
              .bufferSeconds()
              .orElse(
                  hints.linkKbps().isPresent()
                      ? Double.POSITIVE_INFINITY
                      : session.gauge.bufferSeconds());
      previousKbps = session.lastKbps;
    }
    AutoRateSelector follower = follower(hints, call.request().topKbps());
    IntToDoubleFunction quality = lazily(curve);
    int kbps = follower.nextKbps(linkKbps, bufferSeconds, previousKbps, quality);
    return budgetKbps == 0
        ? kbps
        : sessions.claimBudgetKbps(
            session,
            FairShare.Demand.of(
                follower.stepsKbps().stream().filter(step -> step <= kbps).toList(), quality),
            seconds,
            budgetKbps);
  }

  /** Predicts at the first need. Where that fails, the segment's own answer will say why. */
  private static IntToDoubleFunction lazily(Supplier<IntToDoubleFunction> curve) {
    AtomicReference<@Nullable IntToDoubleFunction> known = new AtomicReference<>();
    return kbps -> {
      IntToDoubleFunction quality = known.get();
      if (quality == null) {
        try {
          quality = curve.get();
        } catch (StreamfitException | CannotAdapt | HttpFailure e) {
          quality = AutoRateSelector::nominalQuality;
        }
        known.set(quality);
      }
      return quality.applyAsDouble(kbps);
    };
  }
}
