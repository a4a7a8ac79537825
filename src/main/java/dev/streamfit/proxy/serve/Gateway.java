package dev.streamfit.proxy.serve;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.Cmsd;
import dev.streamfit.proxy.http.Forwarding;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.PlayerHints;
import dev.streamfit.proxy.http.PublicAddress;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ShortLinks;
import dev.streamfit.proxy.request.UrlSigner;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a request from Undertow's I/O thread, checks it, and turns its failure into an answer. */
public final class Gateway implements AutoCloseable {
  public static final String HEALTH = "/_streamfit/health";

  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final int PASS_THROUGH_THREADS = 1024;
  private static final int ADAPTING_THREADS = 1024;
  private static final Set<HttpString> RELAYED_METHODS = Set.of(Methods.POST, Methods.OPTIONS);

  private final ProxyConfig config;
  private final Router router;
  private final ProxyMetrics metrics;
  private final AccessLog log;

  // Apart, so that viewers who wait for transcodes never delay those who only pass through.
  private final ExecutorService passThroughThreads =
      ThreadPools.queueing(PASS_THROUGH_THREADS, "pass");
  private final ExecutorService adaptingThreads = ThreadPools.queueing(ADAPTING_THREADS, "adapt");

  public Gateway(ProxyConfig config, Router routes, ProxyMetrics metrics, AccessLog log) {
    this.config = config;
    this.router = routes;
    this.metrics = metrics;
    this.log = log;
  }

  /** Handles a viewer's request or, with no signature needed, the dashboard's. */
  public void handle(HttpServerExchange exchange, boolean fromDashboard) {
    Reply reply = new Reply(exchange, config.clientTimeout);
    if (!fromDashboard) {
      exchange.addResponseCommitListener(
          done -> config.cors.apply(done.getRequestHeaders(), done.getResponseHeaders()));
    }
    String wholePath = path(exchange);
    String handlerPrefix = handlerPrefix(exchange, wholePath);
    String path =
        wholePath.equals(handlerPrefix) ? "/" : wholePath.substring(handlerPrefix.length());
    if (path.equals(HEALTH) || exchange.getRelativePath().equals(HEALTH)) {
      reply
          .headers()
          .put(Headers.CONTENT_TYPE, "application/json")
          .put(Headers.CACHE_CONTROL, "no-store");
      exchange.getResponseSender().send("{\"status\":\"ok\"}\n");
      return;
    }
    observe(exchange, reply);
    try {
      PublicAddress front = Forwarding.apply(exchange, config.trustedProxies, handlerPrefix);
      Request request =
          Request.parse(
              Urls.withParameters(path, PlayerHints.withoutCmcd(exchange.getQueryString())));
      Viewer viewer = new Viewer(exchange, front);
      viewer.demand().keepWhile(() -> !reply.isAbandoned());
      exchange.dispatch(
          Router.mayWait(request) ? adaptingThreads : passThroughThreads,
          () ->
              respond(
                  exchange,
                  request,
                  viewer,
                  reply,
                  fromDashboard ? UrlSigner.NONE : config.signer));
    } catch (HttpFailure e) {
      reply.fail(e);
    }
  }

  /**
   * A request line may name a host, as a forward proxy's would. Like the Host header, that is
   * ignored.
   */
  private static String path(HttpServerExchange exchange) {
    String uri = exchange.getRequestURI();
    return exchange.isHostIncludedInRequestURI() ? uri.replaceFirst("^[^/]*//[^/]*/?", "/") : uri;
  }

  /**
   * The start of the path by which an embedder's routes led here, still percent-encoded. It is
   * empty if the origins' own prefixes include it.
   */
  private String handlerPrefix(HttpServerExchange exchange, String path) {
    String resolved = exchange.getResolvedPath().replaceFirst("/$", "");
    if (resolved.isEmpty()) {
      return "";
    }
    long folders = resolved.chars().filter(letter -> letter == '/').count();
    Matcher prefix = Pattern.compile("(/[^/]+){" + folders + "}").matcher(path);
    return prefix.lookingAt()
            && config.mounts.stream()
                .noneMatch(mount -> mount.prefix().startsWith(prefix.group() + "/"))
        ? prefix.group()
        : "";
  }

  private void observe(HttpServerExchange exchange, Reply reply) {
    long startNanos = System.nanoTime();
    exchange.addResponseCommitListener(
        done -> {
          Cmsd.report(
              done.getResponseHeaders(), System.nanoTime() - startNanos, reply.throughputKbps());
          if (AdaptationHeader.isTransformed(done.getResponseHeaders())) {
            CacheRules.markTransformed(done.getResponseHeaders());
          }
        });
    exchange.addExchangeCompleteListener(
        (done, next) -> {
          try {
            metrics.recordRequest(
                done.getStatusCode(),
                done.getResponseHeaders(),
                done.getResponseBytesSent(),
                System.nanoTime() - startNanos);
            log.record(done, System.nanoTime() - startNanos);
          } finally {
            next.proceed();
          }
        });
  }

  private void respond(
      HttpServerExchange exchange, Request request, Viewer viewer, Reply reply, UrlSigner signer) {
    try {
      HttpString method = exchange.getRequestMethod();
      if (method.equals(Methods.GET) || method.equals(Methods.HEAD)) {
        long expirySeconds =
            request.parameters().isEmpty() ? 0 : signer.verify(request, Instant.now());
        if (request.kbps() > 0
            && !config.ratesKbps.isEmpty()
            && !config.ratesKbps.contains(request.kbps())) {
          throw new HttpFailure(400, "kbps must be one of " + config.ratesKbps);
        }
        router.get(
            new RequestContext(
                ShortLinks.expand(request),
                viewer,
                reply,
                signer,
                expirySeconds,
                config.maxKbps,
                request.asksForAdaptation()));
      } else if (RELAYED_METHODS.contains(method)) {
        relay(exchange, new RequestContext(request, viewer, reply, signer, 0, 0, false));
      } else {
        HttpFailure refusal = new HttpFailure(405, "the method is not allowed");
        refusal.headers().put(Headers.ALLOW, "GET, HEAD, POST, OPTIONS");
        throw refusal;
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      HttpFailure failure = HttpFailure.of(e);
      if (failure.status() == 500) {
        LOG.error("{}: {}", request.path(), failure.getMessage(), failure.getCause());
      } else if (failure.status() > 500 && failure.getCause() != null) {
        LOG.warn(
            "{}: {}: {}", request.path(), failure.getMessage(), failure.getCause().getMessage());
      }
      reply.fail(failure);
    }
  }

  /**
   * A POST, such as a licence request, or an OPTIONS request, which we answer if the origin has no
   * CORS.
   */
  private void relay(HttpServerExchange exchange, RequestContext call) {
    boolean post = exchange.getRequestMethod().equals(Methods.POST);
    try (OriginResponse answer =
        router
            .passThrough()
            .forward(
                call,
                exchange.getRequestMethod().toString(),
                post ? call.reply().requestBody() : new byte[0])) {
      if (!post
          && !answer.headers().contains("Access-Control-Allow-Origin")
          && config.cors.allowPreflight(exchange.getRequestHeaders(), call.reply().headers())) {
        call.reply().status(204);
        call.reply().finish();
      } else {
        router.passThrough().relay(call, answer);
      }
    }
  }

  @Override
  public void close() {
    router.close();
    ThreadPools.stop(passThroughThreads);
    ThreadPools.stop(adaptingThreads);
    log.close();
  }
}
