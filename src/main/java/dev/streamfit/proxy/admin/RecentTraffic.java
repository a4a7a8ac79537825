package dev.streamfit.proxy.admin;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.VideoNames;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.Downloads;
import dev.streamfit.proxy.origin.FileNames;
import io.undertow.server.HttpServerExchange;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * For the dashboard: what viewers fetch, what is fetched for them, and what failed. It holds no
 * query.
 */
public final class RecentTraffic {
  // Chosen: a screenful of each list, and more of a text than a row can show.
  private static final int KEPT_ROWS = 20;
  private static final int MAX_TEXT_CHARS = 1000;

  private static final Set<String> MANIFESTS = Set.of("m3u8", "mpd");

  /** What manifests link to, which may be further playlists. */
  private static final Set<String> PARTS =
      Set.of("ts", "m4s", "m4a", "cmfv", "cmfa", "aac", "vtt", "key", "m3u8");

  private final Downloads downloads;
  private final Set<Visit> open = ConcurrentHashMap.newKeySet();

  // The latest come last.
  private final Map<String, Tally> streams = new LinkedHashMap<>();
  private final Map<Problem, Tally> problems = new LinkedHashMap<>();

  private record Problem(String path, int status, String message) {}

  /** A sum of bytes or of repeats, and when it last grew. */
  private record Tally(long sum, long timeMs) {}

  public RecentTraffic(Downloads downloads) {
    this.downloads = downloads;
  }

  /** Follows a request for a percent-encoded path, until the result is told of its end. */
  public Visit start(HttpServerExchange exchange, String path) {
    Visit visit = new Visit(exchange, shortened(path));
    open.add(visit);
    return visit;
  }

  private static String shortened(String text) {
    return text.substring(0, Math.min(text.length(), MAX_TEXT_CHARS));
  }

  private static <K> void add(Map<K, Tally> tallies, K key, long amount) {
    Tally before = tallies.remove(key);
    tallies.put(
        key, new Tally(amount + (before == null ? 0 : before.sum()), System.currentTimeMillis()));
    if (tallies.size() > KEPT_ROWS) {
      tallies.remove(tallies.keySet().iterator().next());
    }
  }

  /** What a path is a part of: the file that it lies inside, or a manifest in a folder above it. */
  static String streamOf(String path, Collection<String> known) {
    String parent = path.substring(0, Math.max(0, path.lastIndexOf('/')));
    if (VideoNames.isVideoExtension(Request.extensionOf(parent))) {
      return parent + "/master.m3u8";
    }
    if (!PARTS.contains(Request.extensionOf(path)) || path.endsWith("/master.m3u8")) {
      return path;
    }
    return known.stream()
        .filter(
            each ->
                MANIFESTS.contains(Request.extensionOf(each))
                    && path.startsWith(each.substring(0, each.lastIndexOf('/') + 1)))
        .max(Comparator.comparingInt(each -> each.lastIndexOf('/')))
        .orElse(path);
  }

  /** Adds the three lists, the latest first. */
  synchronized void describe(ObjectNode state) {
    Map<String, Tally> current = new LinkedHashMap<>(streams);
    Set<String> active = new HashSet<>();
    for (Visit visit : open) {
      if (visit.isMedia()) {
        String stream = streamOf(visit.path, current.keySet());
        add(current, stream, visit.exchange.getResponseBytesSent());
        active.add(stream);
      }
    }
    ArrayNode watched = state.putArray("streams");
    current.forEach(
        (path, tally) ->
            named(watched.insertObject(0), path)
                .put("time_ms", tally.timeMs())
                .put("bytes", tally.sum())
                .put("active", active.contains(path)));
    ArrayNode errors = state.putArray("errors");
    problems.forEach(
        (problem, tally) ->
            named(errors.insertObject(0), problem.path())
                .put("time_ms", tally.timeMs())
                .put("status", problem.status())
                .put("message", problem.message())
                .put("count", tally.sum()));
    ArrayNode fetches = state.putArray("downloads");
    downloads.inProgress().stream()
        .limit(KEPT_ROWS)
        .forEach(
            each ->
                named(fetches.insertObject(0), each.path())
                    .put("bytes", each.receivedBytes())
                    .put("seconds", Json.round(each.seconds(), 1)));
  }

  private ObjectNode named(ObjectNode row, String path) {
    String stream = streamOf(path, streams.keySet());
    // Browsers play few containers as they are, and any of them as HLS.
    boolean file = VideoNames.isVideoExtension(Request.extensionOf(stream));
    return row.put("path", path)
        .put("name", FileNames.text(path))
        .put("stream", file ? stream + "/master.m3u8" : stream);
  }

  /** One request. */
  public final class Visit {
    private final HttpServerExchange exchange;
    private final String path;
    private volatile boolean failed;

    private Visit(HttpServerExchange exchange, String path) {
      this.exchange = exchange;
      this.path = path;
    }

    private boolean isMedia() {
      boolean named =
          PARTS.contains(Request.extensionOf(path))
              || MANIFESTS.contains(Request.extensionOf(path))
              || VideoNames.isVideoExtension(Request.extensionOf(path));
      return named && !failed && !exchange.getQueryString().contains("sf_poster=");
    }

    public void fail(HttpFailure failure) {
      if (!failure.isClientGone()) {
        report(failure.status(), String.valueOf(failure.getMessage()));
      }
    }

    private void report(int status, String message) {
      failed = true;
      // Browsers ask for an icon unbidden.
      if (!path.equals("/favicon.ico")) {
        synchronized (RecentTraffic.this) {
          add(problems, new Problem(path, status, shortened(message)), 1);
        }
      }
    }

    public void end() {
      open.remove(this);
      int status = exchange.getStatusCode();
      if (!failed && status >= 400 && status != 416 && status != 499) {
        report(status, "the origin answered " + status);
      }
      if (status < 400 && isMedia()) {
        synchronized (RecentTraffic.this) {
          add(streams, streamOf(path, streams.keySet()), exchange.getResponseBytesSent());
        }
      }
    }
  }
}
