package dev.streamfit.study;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.BundledResources;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.Methods;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The viewing test's page, videos and votes. Runs on a worker thread. */
final class StudyHandler implements HttpHandler {
  private static final int MAX_SESSIONS = 10_000;
  private static final int MAX_VOTE_BYTES = 4096;
  private static final String JSON = "application/json";
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String POLICY =
      "default-src 'self'; media-src blob:; img-src data:; frame-ancestors 'none'";
  private static final Pattern SESSION_ROUTE =
      Pattern.compile("/sittings/([0-9a-f]{32})(?:/(\\d{1,6})/(REF|[A-Z]))?");
  private static final Map<String, String> PAGES =
      Map.of("/study.html", "text/html", "/study.css", "text/css", "/study.js", "text/javascript");

  private final VotingMethod method;
  private final List<List<Stimulus>> scenes;
  private final VoteLog log;
  private final Consumer<String> status;
  private final Random random = new SecureRandom();
  private final Map<String, ViewerSession> sessions = new ConcurrentHashMap<>();

  StudyHandler(
      VotingMethod method, List<List<Stimulus>> scenes, VoteLog log, Consumer<String> status) {
    this.method = method;
    this.scenes = scenes;
    this.log = log;
    this.status = status;
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) throws IOException {
    HeaderMap headers = exchange.getResponseHeaders().put(Headers.CONTENT_SECURITY_POLICY, POLICY);
    headers.put(Headers.CACHE_CONTROL, "no-store").put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff");
    String path = exchange.getRequestPath().equals("/") ? "/study.html" : exchange.getRequestPath();
    boolean post = exchange.getRequestMethod().equals(Methods.POST);
    Matcher route = SESSION_ROUTE.matcher(path);
    ViewerSession session = route.matches() ? sessions.get(route.group(1)) : null;
    String type = String.valueOf(exchange.getRequestHeaders().getFirst(Headers.CONTENT_TYPE));
    if (post && !type.startsWith(JSON)) {
      // Another site's page cannot send this type without a CORS preflight, so it cannot vote.
      send(exchange, StatusCodes.UNSUPPORTED_MEDIA_TYPE, TEXT, "send " + JSON);
    } else if (post && path.equals("/sittings")) {
      start(exchange);
    } else if (session != null && route.group(2) != null) {
      sendVideo(exchange, session.videoFile(Integer.parseInt(route.group(2)), route.group(3)));
    } else if (session != null && post) {
      vote(exchange, session);
    } else if (session != null) {
      send(exchange, StatusCodes.OK, JSON, Json.compact(session.state()));
    } else if (PAGES.containsKey(path)) {
      String page = BundledResources.text(StudyHandler.class, path.substring(1));
      send(exchange, StatusCodes.OK, PAGES.get(path) + "; charset=utf-8", page);
    } else {
      send(exchange, StatusCodes.NOT_FOUND, TEXT, "not found");
    }
  }

  private void start(HttpServerExchange exchange) {
    if (sessions.size() >= MAX_SESSIONS) {
      send(exchange, StatusCodes.SERVICE_UNAVAILABLE, TEXT, "this test is full");
      return;
    }
    String key = randomHex(16);
    ViewerSession session = new ViewerSession("viewer-" + randomHex(5), method, scenes, random);
    sessions.put(key, session);
    send(exchange, StatusCodes.OK, JSON, Json.compact(session.state().put("key", key)));
  }

  private String randomHex(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  private void vote(HttpServerExchange exchange, ViewerSession session) throws IOException {
    byte[] body = exchange.getInputStream().readNBytes(MAX_VOTE_BYTES);
    try {
      session.vote(Json.parse("the vote", new String(body, StandardCharsets.UTF_8)), log);
    } catch (IllegalArgumentException | StreamfitException e) {
      send(exchange, StatusCodes.BAD_REQUEST, TEXT, String.valueOf(e.getMessage()));
      return;
    } catch (IOException e) {
      status.accept(StreamfitException.writing("a vote", e).getMessage());
      send(exchange, StatusCodes.INTERNAL_SERVER_ERROR, TEXT, "the vote could not be saved");
      return;
    }
    ObjectNode state = session.state();
    if (state.path("videos").asInt() == 0) {
      status.accept("a viewer has finished");
    }
    send(exchange, StatusCodes.OK, JSON, Json.compact(state));
  }

  private static void sendVideo(HttpServerExchange exchange, Optional<Path> file)
      throws IOException {
    if (file.isEmpty()) {
      send(exchange, StatusCodes.NOT_FOUND, TEXT, "not found");
      return;
    }
    exchange.getResponseHeaders().put(Headers.CONTENT_TYPE, "video/mp4");
    exchange.setResponseContentLength(Files.size(file.get()));
    Files.copy(file.get(), exchange.getOutputStream());
  }

  private static void send(HttpServerExchange exchange, int status, String type, String body) {
    exchange.setStatusCode(status).getResponseHeaders().put(Headers.CONTENT_TYPE, type);
    exchange.getResponseSender().send(body, StandardCharsets.UTF_8);
  }
}
