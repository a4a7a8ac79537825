package dev.streamfit.proxy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.abr.Succession;
import java.time.Duration;

/**
 * Tells a player whose link is far faster than its rendition how fast that is. Shaka counts the
 * wait for a transcode as download time, and so would not climb back to the origin's renditions.
 */
final class LinkReports {
  /** Rungs are a factor of two apart, so this leaves out viewers who are on the right one. */
  private static final double FAR_FASTER = 3;

  private static final int MOST_RUNS = 20_000;
  private static final Duration MEMORY = Duration.ofSeconds(30);

  /** Each viewer's latest segment, under the one that follows it. */
  private final Cache<String, Succession> latest =
      Caffeine.newBuilder()
          .maximumSize(MOST_RUNS)
          .expireAfterWrite(MEMORY)
          .executor(Runnable::run)
          .build();

  /**
   * Notes a request for a segment that is followed by {@code next}, and has its answer report the
   * link.
   */
  void follow(Call call, Request next) {
    double nowSeconds = Audience.nowSeconds();
    Succession previous = latest.asMap().remove(key(call, call.request()));
    Succession segment =
        previous == null ? Succession.startingAt(nowSeconds) : previous.next(nowSeconds);
    latest.put(key(call, next), segment);
    Reply reply = call.reply();
    reply.beforeSending(
        unused -> segment.onSent(0.008 * reply.wholeBodyBytes(), Audience.nowSeconds()));
    if (call.request().kbps() > 0 && segment.linkKbps() >= FAR_FASTER * call.request().kbps()) {
      reply.reportLink(Math.round(segment.linkKbps()));
    }
  }

  /** Under {@code kbps=auto} the rate changes within a run. */
  private static String key(Call call, Request request) {
    return Digests.ofParts(
        call.viewer().sessionKey(), Signer.unsigned(request.without(Request.KBPS)));
  }
}
