package dev.streamfit.proxy.auto;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.abr.SequentialFetch;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.Viewer;
import java.time.Duration;

/**
 * Tells a player whose link is far faster than its rendition how fast that is. Shaka counts the
 * wait for a transcode as download time, and so would not climb back to the origin's renditions.
 */
public final class ThroughputReports {
  /** Chosen above the factor of two between rungs, to leave out viewers on the right one. */
  private static final double MIN_HEADROOM = 3;

  private static final int MAX_VIEWERS = 20_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** Each viewer's latest download, keyed by the request that should follow it. */
  private final Cache<String, SequentialFetch> latest =
      MemoryCaches.ofEntries(MAX_VIEWERS).expireAfterWrite(TIMEOUT).build();

  /** Records a segment's request, and has its reply report a throughput far above its rate. */
  public void track(Viewer viewer, Reply reply, Request request, Request next) {
    double nowSeconds = ViewerSessions.nowSeconds();
    SequentialFetch previous = latest.asMap().remove(key(viewer, request));
    SequentialFetch segment =
        previous == null ? SequentialFetch.startingAt(nowSeconds) : previous.next(nowSeconds);
    latest.put(key(viewer, next), segment);

    reply.beforeSending(
        unused -> segment.onSent(reply.wholeBodyKilobits(), ViewerSessions.nowSeconds()));
    if (request.kbps() > 0 && segment.linkKbps() >= MIN_HEADROOM * request.kbps()) {
      reply.reportThroughput(Math.round(segment.linkKbps()));
    }
  }

  /** Under {@code kbps=auto} the rate changes within a run. */
  private static String key(Viewer viewer, Request request) {
    return Digests.ofParts(viewer.sessionKey(), UrlSigner.unsigned(request.without(Request.KBPS)));
  }
}
