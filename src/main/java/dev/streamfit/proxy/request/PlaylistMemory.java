package dev.streamfit.proxy.request;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.UrlSigner;
import dev.streamfit.proxy.origin.OriginPart;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What a node remembers of the manifests that it has sent. The bounds are chosen to cap memory. */
public final class PlaylistMemory {
  /** Which segment follows which, by their unsigned links. Only prefetching depends on it. */
  private final Cache<String, String> successors =
      MemoryCaches.<String>ofBytes(8_000_000, (key, next) -> key.length() + next.length()).build();

  /** A live segment's URL must stay the same after its predecessors have left the playlist. */
  private final Cache<OriginPart, List<OriginPart>> predecessors =
      MemoryCaches.ofEntries(20_000).build();

  /** Nor may it change when the playlist ends, while players may still be reloading that. */
  private final Cache<String, Boolean> recentlyLive =
      MemoryCaches.ofEntries(20_000).expireAfterWrite(Duration.ofMinutes(1)).build();

  /** The digest of each live stream's picture format, by the digest of its URL. */
  public final Cache<String, String> liveFormats = MemoryCaches.ofEntries(50_000).build();

  /** Remembers segments' unsigned links, in the order of play. */
  public void rememberOrder(List<String> links) {
    for (int at = 0; at + 1 < links.size(); at++) {
      successors.put(links.get(at), links.get(at + 1));
    }
  }

  public Optional<Request> successor(Request segment) {
    return Optional.ofNullable(successors.getIfPresent(UrlSigner.unsigned(segment)))
        .map(Request::parse);
  }

  /** The longest list of predecessors that a live segment has had, {@code listed} included. */
  public List<OriginPart> predecessors(OriginPart segment, List<OriginPart> listed) {
    return predecessors
        .asMap()
        .merge(segment, listed, (old, now) -> old.size() > now.size() ? old : now);
  }

  public boolean isOrWasLive(String path, boolean live) {
    if (live) {
      recentlyLive.put(path, true);
    }
    return live || recentlyLive.getIfPresent(path) != null;
  }
}
