package dev.streamfit.proxy.serve;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.util.List;

/** Relays an origin's answer untouched, but for a redirect's way back through the proxy. */
final class PassThrough {
  private static final int BUFFER_BYTES = 131_072;
  private static final ThreadLocal<byte[]> BUFFER =
      ThreadLocal.withInitial(() -> new byte[BUFFER_BYTES]);

  private final Origins origins;

  PassThrough(Origins origins) {
    this.origins = origins;
  }

  OriginResponse forward(RequestContext call, String method, byte[] body) {
    return origins.send(
        call.viewer(),
        method,
        Urls.withParameters(call.request().originTarget(), call.viewer().cmcdQuery()),
        call.viewer().allHeaders(),
        body);
  }

  /** Relays the answer to a request that could not be adapted. */
  void relayUnadapted(RequestContext call, CannotAdapt reason) {
    try (OriginResponse answer =
        forward(call, call.reply().isHead() ? "HEAD" : "GET", new byte[0])) {
      call.reply()
          .headers()
          .put(AdaptationHeader.HEADER, reason.header())
          .put(CacheStatus.HEADER, CacheStatus.BYPASS);
      relay(call, answer);
    }
  }

  void relay(RequestContext call, OriginResponse answer) {
    Reply reply = call.reply();
    reply.status(answer.status());
    Viewer.copyEndToEnd(answer.headers(), reply.headers());
    if (answer.headers().contains(Headers.TRANSFER_ENCODING)) {
      reply.headers().remove(Headers.CONTENT_LENGTH);
    }
    String target = call.request().originTarget();
    for (HttpString name : List.of(Headers.LOCATION, Headers.CONTENT_LOCATION)) {
      if (answer.headers().contains(name)) {
        reply
            .headers()
            .put(name, origins.linksFor(call).relink(origins.urlOf(target), answer.header(name)));
      }
    }
    byte[] buffer = BUFFER.get();
    try {
      for (int count = answer.body().read(buffer); count >= 0; count = answer.body().read(buffer)) {
        reply.write(buffer, 0, count);
        // A low-latency part trickles in, and must not wait here for the rest.
        reply.flush();
      }
    } catch (IOException e) {
      throw HttpFailure.originFailed(e);
    }
    reply.finish();
  }
}
