package dev.streamfit.proxy.serve;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.admin.AccessLog;
import dev.streamfit.proxy.admin.RecentTraffic;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.Forwarding;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.PlayerHints;
import dev.streamfit.proxy.http.PublicAddress;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.pages.PageReply;
import dev.streamfit.proxy.pages.Posters;
import dev.streamfit.proxy.request.NodeServices;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ShortLinks;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.Methods;
import java.time.Instant;
import java.util.concurrent.ExecutorService;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a request from Undertow's I/O thread, checks it, and turns its failure into a response. */
public final class Gateway implements AutoCloseable {
  public static final String HEALTH = "/_streamfit/health";

  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

  /** For each pool. Threads mostly wait, so this chosen value only bounds their memory. */
  private static final int MAX_THREADS = 1024;

  private final NodeServices node;
  private final ProxyConfig config;
  private final AccessLog log;
  private final SegmentService segments;
  private final Router router;
  private final PageRouter pageRouter;
  // Two pools, so that viewers who wait for transcodes never delay those who only pass through.
  private final ExecutorService passThroughThreads = ThreadPools.queueing(MAX_THREADS, "pass");
  private final ExecutorService adaptingThreads = ThreadPools.queueing(MAX_THREADS, "adapt");

  /** Closing the gateway closes both arguments. */
  public Gateway(NodeServices node, AccessLog log) {
    this.node = node;
    this.log = log;
    config = node.config;
    segments = new SegmentService(node);
    router = new Router(segments);
    pageRouter = new PageRouter(new Posters(node));
  }

  public void handleViewer(HttpServerExchange exchange) {
    PageReply pages = new PageReply(false);
    exchange.addResponseCommitListener(
        done -> {
          // The names in a folder are not for other sites to read.
          if (!pages.isSent()) {
            config.cors.apply(done.getRequestHeaders(), done.getResponseHeaders());
          }
        });
    handle(exchange, config.signer, pages);
  }

  /** The dashboard's players need no signature, and no other page may read their replies. */
  public void handleDashboard(HttpServerExchange exchange) {
    PageReply pages = new PageReply(true);
    exchange.addResponseCommitListener(
        done -> {
          // A page from the origin must not run as if it were the dashboard.
          if (!pages.isSent()) {
            done.getResponseHeaders().put(Headers.CONTENT_SECURITY_POLICY, "sandbox");
          }
        });
    handle(exchange, UrlSigner.NONE, pages);
  }

  private void handle(HttpServerExchange exchange, UrlSigner signer, PageReply pages) {
    Reply reply = new Reply(exchange, config.clientTimeout);
    String wholePath = path(exchange);
    String handlerPrefix = handlerPrefix(exchange, wholePath);
    String path =
        wholePath.equals(handlerPrefix) ? "/" : wholePath.substring(handlerPrefix.length());
    if (path.equals(HEALTH) || exchange.getRelativePath().equals(HEALTH)) {
      reply.headers().put(Headers.CONTENT_TYPE, "application/json");
      reply.headers().put(Headers.CACHE_CONTROL, "no-store");
      exchange.getResponseSender().send("{\"status\":\"ok\"}\n");
      return;
    }
    RecentTraffic.Visit visit = node.traffic.start(exchange, Urls.escape(path));
    observe(exchange, reply, visit);
    try {
      PublicAddress address = Forwarding.apply(exchange, config.trustedProxies, handlerPrefix);
      String query = PlayerHints.withoutCmcd(exchange.getQueryString());
      Request request = Request.parse(Urls.withParameters(path, query));
      Viewer viewer = Viewer.of(exchange, address);
      viewer.demand().keepWhile(() -> !reply.isAbandoned());
      boolean mayWait = !request.parameters().isEmpty() || Route.of(request) != Route.PASS_THROUGH;
      RequestContext unverified = new RequestContext(node, request, viewer, reply, signer, false);
      exchange.dispatch(
          mayWait ? adaptingThreads : passThroughThreads,
          () -> respond(exchange, unverified, pages, visit));
    } catch (HttpFailure e) {
      visit.fail(e);
      reply.fail(e);
    }
  }

  /** Ignores a host in the request line, as the Host header is ignored. */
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
    String found = prefix.lookingAt() ? prefix.group() : "";
    return config.mounts.stream().anyMatch(mount -> mount.prefix().startsWith(found + "/"))
        ? ""
        : found;
  }

  private void observe(HttpServerExchange exchange, Reply reply, RecentTraffic.Visit visit) {
    long startNanos = System.nanoTime();
    reply.annotate(startNanos);
    exchange.addExchangeCompleteListener(
        (done, next) -> {
          try {
            node.metrics.recordRequest(done, System.nanoTime() - startNanos);
            log.record(done, System.nanoTime() - startNanos);
            visit.end();
          } finally {
            next.proceed();
          }
        });
  }

  private void respond(
      HttpServerExchange exchange,
      RequestContext context,
      PageReply pages,
      RecentTraffic.Visit visit) {
    Request request = context.request();
    RequestContext checked = context;
    try {
      HttpString method = exchange.getRequestMethod();
      if (method.equals(Methods.GET) || method.equals(Methods.HEAD)) {
        checked = verified(context);
        if (!pageRouter.serve(checked, pages)) {
          router.serve(checked);
        }
      } else if (method.equals(Methods.POST) || method.equals(Methods.OPTIONS)) {
        relay(exchange, context);
      } else {
        HttpFailure failure = new HttpFailure(405, "the method is not allowed");
        failure.headers().put(Headers.ALLOW, "GET, HEAD, POST, OPTIONS");
        throw failure;
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      HttpFailure failure = HttpFailure.of(e);
      if (failure.status() == 500) {
        LOG.error("{}: {}", request.path(), failure.getMessage(), failure.getCause());
      } else if (failure.status() > 500 && failure.getCause() != null) {
        LOG.warn(
            "{}: {}: {}", request.path(), failure.getMessage(), failure.getCause().getMessage());
      }
      visit.fail(failure);
      fail(checked, pages, failure);
    }
  }

  private static void fail(RequestContext context, PageReply pages, HttpFailure failure) {
    Reply reply = context.reply();
    try {
      if (failure.isClientGone()
          || reply.hasStarted()
          || failure.headers().size() > 0
          || !PageRouter.expectsPage(context)) {
        reply.fail(failure);
      } else {
        reply.headers().clear();
        pages.sendFailure(context, failure);
      }
    } catch (RuntimeException e) {
      reply.fail(failure);
    }
  }

  /** Checks the signature and the rate, and expands a short link. */
  private RequestContext verified(RequestContext context) {
    Request request = context.request();
    UrlSigner signer = context.signer();
    if (!request.parameters().isEmpty()) {
      signer = signer.verify(request, Instant.now());
    }
    if (request.kbps() > 0 && !config.allows(request.kbps())) {
      throw new HttpFailure(400, "kbps must be one of " + config.ratesKbps);
    }
    Request expanded = ShortLinks.expand(request);
    boolean explicit = request.asksForAdaptation();
    return new RequestContext(node, expanded, context.viewer(), context.reply(), signer, explicit);
  }

  /** Relays a POST, such as a licence request, or a preflight, unless the origin has no CORS. */
  private void relay(HttpServerExchange exchange, RequestContext context) {
    Reply reply = context.reply();
    try (OriginResponse response = PassThrough.forward(context)) {
      if (reply.method().equals(Methods.OPTIONS)
          && !response.headers().contains("Access-Control-Allow-Origin")
          && config.cors.allowPreflight(exchange.getRequestHeaders(), reply.headers())) {
        reply.status(204);
        reply.finish();
      } else {
        PassThrough.relay(context, response);
      }
    }
  }

  @Override
  public void close() {
    segments.close();
    node.close();
    ThreadPools.stop(passThroughThreads);
    ThreadPools.stop(adaptingThreads);
    log.close();
  }
}
