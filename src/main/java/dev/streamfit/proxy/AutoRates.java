package dev.streamfit.proxy;

import dev.streamfit.abr.FairShare;
import dev.streamfit.abr.Follower;
import dev.streamfit.abr.LinkGauge;
import dev.streamfit.io.StreamfitException;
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
final class AutoRates {
  /** Marks a request whose rate was chosen here. */
  static final String CHOSEN = "sf_chosen";

  /** The usual duration of a DASH template's segments, in seconds. */
  static final String SPAN = "sf_span";

  private static final int SAVING_KBPS = 280;
  private static final int LEAST_PLANNED_KBPS = 140;
  private static final double HUNDRED_POINTS = 100;

  private final Audience audience = new Audience();
  private final List<Integer> allowedKbps;
  private final int maxKbps;
  private final int budgetKbps;

  AutoRates(ProxyConfig config, Metrics metrics) {
    allowedKbps = config.ratesKbps;
    maxKbps = config.maxKbps;
    budgetKbps = config.budgetKbps;
    metrics.watchViewers(audience);
  }

  /** The rate at which a rendition's steps end, if it is to pass on a source with this peak. */
  static int topFor(double sourceKbps) {
    // Only some segments were seen, and others may be far larger.
    return Follower.STEPS_KBPS.stream()
        .filter(step -> step >= 2 * sourceKbps)
        .findFirst()
        .orElse((int) Math.min(Request.HIGHEST_KBPS, 2 * sourceKbps));
  }

  /** Keeps an answer that is made for one viewer out of every cache downstream. */
  static void keepPrivate(Reply reply) {
    reply.beforeSending(
        headers -> {
          CacheRules.replace(headers, "private, no-store");
          headers.put(new HttpString("Accept-CH"), "Downlink, ECT");
        });
  }

  /** The steps that are open to a viewer, under a rendition's own top if that is not 0. */
  private Follower follower(Hints hints, int topKbps) {
    int ceiling =
        IntStream.of(topKbps, maxKbps, budgetKbps, hints.savesData() ? SAVING_KBPS : 0)
            .filter(kbps -> kbps > 0)
            .min()
            .orElse(Request.HIGHEST_KBPS);
    List<Integer> all =
        allowedKbps.isEmpty()
            ? Stream.concat(Follower.STEPS_KBPS.stream(), Stream.of(ceiling))
                .sorted()
                .distinct()
                .toList()
            : allowedKbps;
    List<Integer> open = all.stream().filter(kbps -> kbps <= ceiling).toList();
    return new Follower(
        open.isEmpty() ? all.subList(0, 1) : open, Follower.VISIBLE_SHARE * HUNDRED_POINTS);
  }

  private double linkKbps(Viewer viewer) {
    Audience.Session session = audience.of(viewer);
    synchronized (session) {
      return viewer.hints().linkKbps().orElseGet(session.gauge::linkKbps);
    }
  }

  /**
   * The rate that a lone playlist's picture size is chosen for. A live one is reloaded and must
   * keep its size, so the viewer's link has no say in that.
   */
  int plannedKbps(Call call, boolean live) {
    double linkKbps =
        live ? Follower.UNKNOWN_LINK_KBPS : Math.max(LEAST_PLANNED_KBPS, linkKbps(call.viewer()));
    return follower(call.viewer().hints(), 0).atMost(linkKbps);
  }

  /** One rate for a whole file. It takes no more of a budget than an equal part. */
  int wholeKbps(Call call) {
    Follower follower = follower(call.viewer().hints(), 0);
    int kbps = follower.affordableKbps(linkKbps(call.viewer()), Double.POSITIVE_INFINITY);
    return budgetKbps == 0
        ? kbps
        : follower.atMost(
            Math.min(
                kbps,
                budgetKbps / (1.0 + audience.demandsBeside(audience.of(call.viewer())).size())));
  }

  /**
   * Has a segment answered, at the viewer's rate if the call leaves that open.
   *
   * @param knownSeconds its duration, or 0
   * @param curve gives its predicted quality for a rate
   */
  void serve(
      Call call, double knownSeconds, Supplier<IntToDoubleFunction> curve, Consumer<Call> answer) {
    if (!call.request().isAuto()) {
      answer.accept(call);
      return;
    }
    Audience.Session session = audience.of(call.viewer());
    Reply reply = call.reply();
    double seconds =
        knownSeconds > 0 ? knownSeconds : call.viewer().hints().segmentSeconds().orElse(0);
    String segment = Digests.ofParts(Signer.unsigned(call.request()));
    int resumedKbps = reply.resumes() ? rateOf(session, segment) : 0;
    if (reply.resumes() && resumedKbps == 0) {
      // The viewer's first part may be of another rate.
      reply.ignoreRange();
    }
    int kbps = resumedKbps > 0 ? resumedKbps : choose(call, session, seconds, curve);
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
      LinkGauge.Sent sent =
          new LinkGauge.Sent(
              kilobits,
              seconds > 0 ? seconds : kilobits / kbps,
              reply.beganNanos() / 1e9,
              Audience.nowSeconds(),
              whole);
      synchronized (session) {
        session.gauge.onSent(sent);
      }
    }
  }

  private static int rateOf(Audience.Session session, String segment) {
    synchronized (session) {
      return session.lastSegment.equals(segment) ? session.lastKbps : 0;
    }
  }

  private int choose(
      Call call, Audience.Session session, double seconds, Supplier<IntToDoubleFunction> curve) {
    Hints hints = call.viewer().hints();
    double linkKbps;
    double bufferSeconds;
    int previousKbps;
    synchronized (session) {
      session.gauge.onRequest(Audience.nowSeconds());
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
    Follower follower = follower(hints, call.request().topKbps());
    IntToDoubleFunction quality = lazily(curve);
    int kbps = follower.nextKbps(linkKbps, bufferSeconds, previousKbps, quality);
    return budgetKbps == 0
        ? kbps
        : audience.share(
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
        } catch (StreamfitException | PassInstead | HttpFailure e) {
          quality = Follower::nominalQuality;
        }
        known.set(quality);
      }
      return quality.applyAsDouble(kbps);
    };
  }
}
