package dev.streamfit.proxy.auto;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.abr.FairShare;
import dev.streamfit.abr.ThroughputEstimator;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.origin.Viewer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each viewer's recent history. Its bounds are chosen: a loss only makes a rate less smooth. */
final class ViewerSessions {
  private static final int MAX_VIEWERS = 50_000;
  private static final Duration SESSION_TIMEOUT = Duration.ofMinutes(2);

  /** A viewer keeps a share of the budget for three segments, or at least this chosen time. */
  private static final double MIN_ACTIVE_SECONDS = 15;

  private final Cache<String, Session> sessions =
      MemoryCaches.ofEntries(MAX_VIEWERS).expireAfterAccess(SESSION_TIMEOUT).build();

  /** One viewer. Whoever reads or changes it holds its lock. */
  static final class Session {
    final ThroughputEstimator estimator = new ThroughputEstimator();
    int lastKbps;
    String lastSegment = "";
    private volatile FairShare.@Nullable Demand demand;
    private volatile double activeUntilSeconds;
  }

  static double nowSeconds() {
    return System.nanoTime() / 1e9;
  }

  Session of(Viewer viewer) {
    return sessions.get(viewer.sessionKey(), unused -> new Session());
  }

  long size() {
    return sessions.estimatedSize();
  }

  /** Records the rates that a viewer could use, and returns their share of the budget. */
  int claimBudgetKbps(
      Session session, FairShare.Demand demand, double segmentSeconds, int budgetKbps) {
    session.activeUntilSeconds = nowSeconds() + Math.max(MIN_ACTIVE_SECONDS, 3 * segmentSeconds);
    session.demand = demand;
    List<FairShare.Demand> all = new ArrayList<>(otherDemands(session));
    all.add(demand);
    return demand.kbpsFor(FairShare.commonQuality(all, budgetKbps));
  }

  /** The demands of the other viewers who are still active. */
  List<FairShare.Demand> otherDemands(Session session) {
    double now = nowSeconds();
    return sessions.asMap().values().stream()
        .filter(other -> !other.equals(session) && other.activeUntilSeconds > now)
        .flatMap(other -> Stream.ofNullable(other.demand))
        .toList();
  }
}
