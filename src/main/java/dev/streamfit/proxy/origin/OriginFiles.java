package dev.streamfit.proxy.origin;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.Scheduler;
import dev.streamfit.io.BlockChannel;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.http.ProxyLimits;
import dev.streamfit.proxy.http.Request;
import io.undertow.util.Headers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Plain files at origins: read in blocks if Range is supported, otherwise downloaded once. */
public final class OriginFiles implements AutoCloseable {
  // Chosen sizes: larger blocks need fewer requests, and waste more after each seek.
  private static final ByteRange HEAD = new ByteRange(0, 65_536);
  private static final int BLOCK_BYTES = 262_144;
  private static final long MEMORY_BYTES = 24_000_000;
  private static final Duration SPOOL_LIFETIME = Duration.ofMinutes(10);

  private final Fetcher fetcher;
  private final AtomicLong spooledBytes = new AtomicLong();
  private final Cache<String, byte[]> blocks =
      MemoryCaches.ofBytes(MEMORY_BYTES, (String key, byte[] block) -> block.length).build();
  private final Cache<String, Spool> spools =
      Caffeine.newBuilder()
          .maximumWeight(ProxyLimits.SPOOL_BYTES / BLOCK_BYTES)
          .weigher((String key, Spool spool) -> (int) (spool.expectedBytes() / BLOCK_BYTES) + 64)
          .expireAfterAccess(SPOOL_LIFETIME)
          .scheduler(Scheduler.systemScheduler())
          .removalListener(
              (@Nullable String key, @Nullable Spool spool, RemovalCause cause) ->
                  Objects.requireNonNull(spool).close())
          .build();

  public OriginFiles(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  /** Opens a file for one viewer, which fails if the origin refuses them. */
  public OriginFile open(Viewer viewer, String target) {
    return new OriginFile(
        viewer, Request.parse(target).name(), fetcher.fetch(viewer, target, HEAD));
  }

  /** What all downloaded copies take of the temporary folder. */
  public long spooledBytes() {
    return spooledBytes.get();
  }

  @Override
  public void close() {
    spools.invalidateAll();
  }

  /** One version of one file. */
  public final class OriginFile implements Source {
    private final Viewer viewer;
    private final String name;
    private final FetchedResource head;
    private final String identity;

    private OriginFile(Viewer viewer, String name, FetchedResource head) {
      this.viewer = viewer;
      this.name = name;
      this.head = head;

      long period =
          head.hasValidator() ? 0 : System.currentTimeMillis() / SPOOL_LIFETIME.toMillis();
      String tag = head.header(Headers.ETAG);
      String date = head.header(Headers.LAST_MODIFIED);
      identity =
          Digests.ofParts(sharingScope(), tag, date, head.totalBytes(), head.digest(), period);
    }

    /** Who may share what is made from the file: all viewers, if a strong tag vouches for it. */
    private String sharingScope() {
      if (head.hasStrongTag() && head.freshness().storable()) {
        return Request.parse(head.target()).path();
      }
      // A date or a weak tag vouches only for one URL and one login.
      boolean uniform =
          isStorable() && head.header(Headers.VARY).matches("(?i)((Accept-Encoding|Origin)[, ]*)*");
      return head.target()
          + (uniform ? viewer.valuesOf(Headers.AUTHORIZATION, Headers.COOKIE) : viewer.identity());
    }

    /** The first bytes, with the origin's headers. */
    public FetchedResource head() {
      return head;
    }

    /** Equal for equal bytes. */
    public String identity() {
      return identity;
    }

    /** Whether what is made from it may be kept. */
    public boolean isStorable() {
      return head.freshness().storable() && head.hasValidator();
    }

    public long sizeBytes() {
      return head.supportsRange() ? head.totalBytes() : spool().sizeBytes();
    }

    /** For a whole-file transcode. A small file is held in memory, so that it can be scanned. */
    public Source toReadWhole() {
      if (sizeBytes() > MEMORY_BYTES / 2) {
        return this;
      }
      try (InputStream in = Channels.newInputStream(open())) {
        return Source.of(name, in.readAllBytes());
      } catch (IOException e) {
        throw StreamfitException.reading(name, e);
      }
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public Access access() {
      return Access.REMOTE;
    }

    @Override
    public ReadableByteChannel open() {
      return new BlockChannel(sizeBytes(), BLOCK_BYTES, this::block);
    }

    private Spool spool() {
      Spool spool = spools.get(identity, key -> new Spool(name, head.totalBytes(), spooledBytes));
      // Looking it up keeps a long download from expiring.
      spool.fill(viewer.demand(), this::download, () -> spools.asMap().get(identity));
      return spool;
    }

    private byte[] block(long index) {
      ByteRange range =
          new ByteRange(
              index * BLOCK_BYTES, Math.min(BLOCK_BYTES, sizeBytes() - index * BLOCK_BYTES));
      if (!head.supportsRange()) {
        return spool().read(range);
      }
      String key = identity + index;
      byte[] block = blocks.getIfPresent(key);
      if (block == null) {
        Function<ByteRange, OriginResponse> fetch =
            part -> fetcher.openRange(viewer, head.target(), part);
        try (OriginResponse response =
            fetch.apply(range).requireSameVersion(name, head.headers())) {
          block = BodyReader.readRange(name, response, range, fetch);
        } catch (IOException e) {
          throw HttpFailure.originFailed(e);
        }
        if (block.length != range.length()) {
          throw BodyReader.shorterThanDeclared(name);
        }
        blocks.put(key, block);
      }
      return block;
    }

    private OriginResponse download() {
      OriginResponse response =
          fetcher.open(viewer, head.target(), viewer.fetchHeaders()).response();
      try {
        response.requireSameVersion(name, head.headers());
        if (response.status() != 200) {
          throw response.toFailure(name);
        }
        return viewer.bounded(response);
      } catch (IOException | RuntimeException e) {
        response.close();
        throw e instanceof IOException io ? HttpFailure.originFailed(io) : (RuntimeException) e;
      }
    }
  }
}
