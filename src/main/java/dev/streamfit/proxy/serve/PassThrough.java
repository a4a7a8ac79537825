package dev.streamfit.proxy.serve;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import java.io.IOException;
import java.util.List;

/** Relays an origin's response untouched, except that a redirect leads back through the proxy. */
final class PassThrough {
  private static final int BUFFER_BYTES = 131_072;
  private static final ThreadLocal<byte[]> BUFFER =
      ThreadLocal.withInitial(() -> new byte[BUFFER_BYTES]);

  private PassThrough() {}

  /** Sends the viewer's request on to the origin, without our parameters. */
  static OriginResponse forward(RequestContext context) {
    Viewer viewer = context.viewer();
    HttpString method = context.reply().method();
    byte[] body = method.equals(Methods.POST) ? context.reply().requestBody() : new byte[0];
    String target = Urls.withParameters(context.request().originTarget(), viewer.cmcdQuery());
    return context.node().origins.send(viewer, method.toString(), target, viewer.forwarded(), body);
  }

  /** Relays the response to a request that is not adapted, with the header that says why. */
  static void relayUnadapted(RequestContext context, String adaptation) {
    try (OriginResponse response = forward(context)) {
      HeaderMap headers = context.reply().headers();
      headers.put(AdaptationHeader.HEADER, adaptation).put(CacheStatus.HEADER, CacheStatus.BYPASS);
      relay(context, response);
    }
  }

  static void relay(RequestContext context, OriginResponse response) {
    Reply reply = context.reply();
    reply.status(response.status());
    HeaderFields.copyEndToEnd(response.headers(), reply.headers());
    if (response.headers().contains(Headers.TRANSFER_ENCODING)) {
      reply.headers().remove(Headers.CONTENT_LENGTH);
    }
    for (HttpString name : List.of(Headers.LOCATION, Headers.CONTENT_LOCATION)) {
      if (response.headers().contains(name)) {
        String base = context.node().origins.urlOf(context.request().originTarget());
        reply.headers().put(name, context.urlMapper().relink(base, response.header(name)));
      }
    }
    byte[] buffer = BUFFER.get();
    try {
      for (int count; (count = response.body().read(buffer)) >= 0; ) {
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
