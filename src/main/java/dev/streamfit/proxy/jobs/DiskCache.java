package dev.streamfit.proxy.jobs;

import dev.streamfit.proxy.http.Digests;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A least-recently-used cache of adapted bodies. Any failure in it is just a miss. */
public final class DiskCache {
  private static final Logger LOG = LoggerFactory.getLogger(DiskCache.class);
  private static final String LAYOUT_VERSION = "v1";
  private static final String TEMPORARY_SUFFIX = ".part";

  /** A chosen value: touching a file more often keeps a finer order, at a disk write each time. */
  private static final long TOUCH_INTERVAL_MS = 600_000;

  private final Path folder;
  private final long capBytes;
  private final LinkedHashMap<String, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final AtomicBoolean warned = new AtomicBoolean();
  private long usedBytes;

  private static final class Entry {
    private final long fileBytes;
    private volatile long touchedMs;
    private volatile @Nullable CacheEntryHeader verified;

    Entry(long fileBytes, long touchedMs) {
      this.fileBytes = fileBytes;
      this.touchedMs = touchedMs;
    }
  }

  /** An open entry. It stays readable even if it is evicted. */
  public record Hit(CacheEntryHeader header, FileChannel file, long bodyBytes)
      implements AutoCloseable {
    @Override
    public void close() {
      org.xnio.IoUtils.safeClose(file);
    }
  }

  private DiskCache(Path folder, long capBytes) {
    this.folder = folder;
    this.capBytes = capBytes;
  }

  /** The cache under {@code root}, with the entries that an earlier run left there. */
  public static DiskCache load(Path root, long capBytes) {
    DiskCache cache = new DiskCache(root.resolve(LAYOUT_VERSION), capBytes);
    if (capBytes > 0) {
      try (Stream<Path> files = Files.list(Files.createDirectories(cache.folder))) {
        cache.loadExisting(files.map(Path::toFile).toList());
      } catch (IOException | UncheckedIOException e) {
        cache.warnOnce(e);
      }
    }
    return cache;
  }

  private void loadExisting(List<File> files) {
    Map<String, Entry> found = new HashMap<>();
    for (File file : files) {
      if (file.getName().endsWith(TEMPORARY_SUFFIX)) {
        file.delete();
      } else if (file.getName().matches("[0-9a-f]{" + Digests.HEX_CHARS + "}")) {
        found.put(file.getName(), new Entry(file.length(), file.lastModified()));
      }
    }
    found.entrySet().stream()
        .sorted(Comparator.comparingLong(each -> each.getValue().touchedMs))
        .forEach(each -> entries.put(each.getKey(), each.getValue()));
    usedBytes = found.values().stream().mapToLong(entry -> entry.fileBytes).sum();
    reserve(0);
  }

  /** The entry for a digest, which the caller closes; null on a miss. */
  public @Nullable Hit open(String key) {
    Entry entry;
    synchronized (this) {
      entry = entries.get(key);
    }
    if (entry == null) {
      return null;
    }
    FileChannel file = null;
    try {
      file = FileChannel.open(folder.resolve(key));
      CacheEntryHeader header = entry.verified;
      if (header == null || file.size() != entry.fileBytes) {
        header = CacheEntryHeader.readAndVerify(file);
        entry.verified = header;
      }
      if (System.currentTimeMillis() - entry.touchedMs > TOUCH_INTERVAL_MS) {
        // The order of use has to survive a restart.
        entry.touchedMs = System.currentTimeMillis();
        folder.resolve(key).toFile().setLastModified(entry.touchedMs);
      }
      return new Hit(header, file, file.size() - header.bodyOffset());
    } catch (IOException e) {
      org.xnio.IoUtils.safeClose(file);
      remove(key);
      return null;
    }
  }

  public synchronized boolean contains(String key) {
    return entries.containsKey(key);
  }

  /** Starts an entry, which appears only when it is committed. */
  public Writer create(String key, String contentType, String adaptation) {
    return new Writer(key, contentType, adaptation);
  }

  public synchronized long usedBytes() {
    return usedBytes;
  }

  public long capBytes() {
    return capBytes;
  }

  /** Makes room before bytes are written, so that the cap holds at every moment. */
  private synchronized boolean reserve(long bytes) {
    while (usedBytes + bytes > capBytes && !entries.isEmpty()) {
      remove(entries.keySet().iterator().next());
    }
    boolean fits = usedBytes + bytes <= capBytes;
    usedBytes += fits ? bytes : 0;
    return fits;
  }

  private synchronized void remove(String key) {
    Entry entry = entries.remove(key);
    if (entry != null) {
      usedBytes -= entry.fileBytes;
      folder.resolve(key).toFile().delete();
    }
  }

  private void warnOnce(Exception cause) {
    if (!warned.getAndSet(true)) {
      String format = "cannot write the cache in {}; answers are made anew each time: {}";
      LOG.warn(format, folder, cause.toString());
    }
  }

  /** An entry that is being written. After a failure it ignores what it is given. */
  public final class Writer implements AutoCloseable {
    private final String key;
    private final String contentType;
    private final String adaptation;
    private final Path temporary = folder.resolve(UUID.randomUUID() + TEMPORARY_SUFFIX);
    private final MessageDigest digest = Digests.start();

    private @Nullable FileChannel file;
    private long reservedBytes;

    private Writer(String key, String contentType, String adaptation) {
      this.key = key;
      this.contentType = contentType;
      this.adaptation = adaptation;
      int headerBytes = header("0".repeat(Digests.HEX_CHARS)).bodyOffset();
      if (grow(headerBytes)) {
        try {
          Files.createDirectories(folder);
          file =
              FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)
                  .position(headerBytes);
        } catch (IOException e) {
          abandon(e);
        }
      }
    }

    private CacheEntryHeader header(String bodyDigest) {
      return new CacheEntryHeader(contentType, adaptation, bodyDigest);
    }

    private boolean grow(long bytes) {
      // One long file must not push everything else out.
      boolean granted = reservedBytes + bytes <= capBytes / 2 && reserve(bytes);
      reservedBytes += granted ? bytes : 0;
      return granted;
    }

    public void write(byte[] bytes, int offset, int length) {
      if (file == null || !grow(length)) {
        close();
        return;
      }
      digest.update(bytes, offset, length);
      try {
        Channels.newOutputStream(file).write(bytes, offset, length);
      } catch (IOException e) {
        abandon(e);
      }
    }

    public void commit() {
      if (file == null) {
        return;
      }
      CacheEntryHeader header = header(Digests.finish(digest));
      try {
        Channels.newOutputStream(file.position(0)).write(header.toBytes());
        file.close();
        synchronized (DiskCache.this) {
          remove(key);
          Files.move(temporary, folder.resolve(key), StandardCopyOption.ATOMIC_MOVE);
          Entry entry = new Entry(reservedBytes, System.currentTimeMillis());
          entry.verified = header;
          entries.put(key, entry);
          reservedBytes = 0;
        }
        warned.set(false);
      } catch (IOException e) {
        abandon(e);
      }
    }

    private void abandon(IOException cause) {
      warnOnce(cause);
      close();
    }

    @Override
    public void close() {
      if (file != null) {
        org.xnio.IoUtils.safeClose(file);
        file = null;
        temporary.toFile().delete();
      }
      synchronized (DiskCache.this) {
        usedBytes -= reservedBytes;
        reservedBytes = 0;
      }
    }
  }
}
