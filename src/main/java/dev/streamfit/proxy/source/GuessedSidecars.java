package dev.streamfit.proxy.source;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.packaging.text.EmbeddedText;
import dev.streamfit.packaging.text.SidecarName;
import dev.streamfit.packaging.text.SubtitleFile;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.origin.DownloadDemand;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Viewer;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Finds a film's subtitle files at a server, which cannot be listed, by asking for likely names.
 */
final class GuessedSidecars {
  private static final List<String> COMMON_LANGUAGES =
      List.of("en", "eng", "es", "fr", "de", "it", "pt");
  private static final int MAX_SPOKEN_LANGUAGES = 4;

  /** Enough for the first cue, or for the start of a header. */
  private static final ByteRange START = new ByteRange(0, 2048);

  /** How long manifests wait for the answers. Chosen: a few round trips to another continent. */
  private static final Duration WAIT = Duration.ofMillis(600);

  /** How long a late answer may still come, for the next manifest. Chosen. */
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  /** Chosen: a file that is added shows within a minute. */
  private static final Cache<String, Search> SEARCHES =
      MemoryCaches.ofEntries(2000).expireAfterWrite(Duration.ofMinutes(1)).build();

  /** For each name, the digest of the subtitles there, or empty if there are none. */
  private record Search(long startNanos, Map<String, CompletableFuture<String>> answers) {}

  private GuessedSidecars() {}

  /** The names that have been found by now. */
  static List<String> find(RequestContext context, Sidecars sidecars, PlainFile file) {
    Viewer viewer = context.viewer();
    String key =
        Digests.ofParts(
            context.node().origins.urlOf(sidecars.target(sidecars.film())),
            file.origin().identity(),
            viewer.forwarded().get(Headers.AUTHORIZATION),
            viewer.forwarded().get(Headers.COOKIE));
    Search search = SEARCHES.get(key, unused -> start(context, sidecars, file));
    long leftNanos = search.startNanos() + WAIT.toNanos() - System.nanoTime();
    CompletableFuture.allOf(search.answers().values().toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, Math.max(0, leftNanos), TimeUnit.NANOSECONDS)
        .join();
    // A server that answers every name with the same file has only that one.
    Set<String> digests = new HashSet<>(Set.of(""));
    List<String> found = new ArrayList<>();
    search
        .answers()
        .forEach(
            (name, answer) -> {
              if (digests.add(answer.getNow(""))) {
                found.add(name);
              }
            });
    return found;
  }

  private static Search start(RequestContext context, Sidecars sidecars, PlainFile file) {
    long startNanos = System.nanoTime();
    Viewer viewer = context.viewer();
    DownloadDemand demand = new DownloadDemand();
    demand.keepWhile(() -> System.nanoTime() - startNanos < PATIENCE.toNanos());
    RequestContext asker =
        context.with(
            new Viewer(
                viewer.forwarded(),
                viewer.query(),
                viewer.address(),
                demand,
                viewer.cookies(),
                false));
    Stream<String> spoken =
        new EmbeddedText(file.source(), file.segmented().info())
            .spokenLanguages().stream().distinct().limit(MAX_SPOKEN_LANGUAGES);
    Map<String, CompletableFuture<String>> answers = new LinkedHashMap<>();
    Stream.concat(
            Stream.of(".srt", ".vtt", ".en.vtt"),
            Stream.concat(spoken, COMMON_LANGUAGES.stream())
                .map(language -> "." + language + ".srt"))
        .map(ending -> SidecarName.stem(sidecars.film()) + ending)
        .distinct()
        .forEach(
            name ->
                answers.put(
                    name,
                    CompletableFuture.supplyAsync(
                            () -> digestOf(asker.fetch(sidecars.target(name), START)),
                            context.node().jobThreads)
                        .exceptionally(missing -> "")));
    return new Search(startNanos, answers);
  }

  private static String digestOf(FetchedResource start) {
    return SubtitleFile.recognises(start.bytes()) ? start.digest() + start.totalBytes() : "";
  }
}
