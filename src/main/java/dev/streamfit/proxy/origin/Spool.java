package dev.streamfit.proxy.origin;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ProxyLimits;
import dev.streamfit.proxy.jobs.WorkerPool;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A downloaded copy of a file, which has no name on disk and so cannot outlive the process. */
final class Spool implements AutoCloseable {
  private static final int BUFFER_BYTES = 65_536;

  private final String name;
  private final long expectedBytes;
  private final AtomicLong allSpoolsBytes;
  private final AtomicLong ownBytes = new AtomicLong();
  private final AtomicInteger waiting = new AtomicInteger();
  private final ReentrantLock filling = new ReentrantLock();
  private volatile @Nullable FileChannel file;
  private volatile long sizeBytes;
  private volatile boolean dropped;

  /** The copy counts its bytes in {@code allSpoolsBytes} for as long as it has them. */
  Spool(String name, long expectedBytes, AtomicLong allSpoolsBytes) {
    this.name = name;
    this.expectedBytes = expectedBytes;
    this.allSpoolsBytes = allSpoolsBytes;
  }

  /** The declared size or, for the cache's weights, a guess of 1 GB. */
  long expectedBytes() {
    return expectedBytes < 0 ? ProxyLimits.SPOOL_BYTES / 20 : expectedBytes;
  }

  /** Downloads the file, unless that has been done. It goes on while anyone waits for it. */
  void fill(DownloadDemand demand, Supplier<OriginResponse> download, Runnable onProgress) {
    if (file != null) {
      return;
    }
    checkSize(expectedBytes);
    awaitTurn(demand);
    AtomicBoolean downloading = new AtomicBoolean(file == null);
    try {
      if (downloading.get()) {
        demand.keepWhile(() -> downloading.get() && waiting.get() > 0);
        copy(download, onProgress);
      }
    } finally {
      downloading.set(false);
      filling.unlock();
    }
  }

  private void awaitTurn(DownloadDemand demand) {
    waiting.incrementAndGet();
    try {
      while (!filling.tryLock(WorkerPool.POLL_INTERVAL_MS, TimeUnit.MILLISECONDS)) {
        if (demand.isAbandoned()) {
          throw HttpFailure.clientLeft(null);
        }
      }
    } catch (InterruptedException e) {
      throw HttpFailure.interrupted(e);
    } finally {
      waiting.decrementAndGet();
    }
  }

  private void copy(Supplier<OriginResponse> download, Runnable onProgress) {
    FileChannel copy = null;
    try (OriginResponse response = download.get()) {
      copy =
          FileChannel.open(
              Files.createTempFile("streamfit-", ".spool"), READ, WRITE, DELETE_ON_CLOSE);
      OutputStream out = Channels.newOutputStream(copy);
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int count; (count = response.body().read(buffer)) >= 0; ) {
        reserve(count);
        out.write(buffer, 0, count);
        onProgress.run();
      }
      sizeBytes = copy.size();
      file = copy;
    } catch (IOException | RuntimeException e) {
      org.xnio.IoUtils.safeClose(copy);
      release();
      throw e instanceof IOException io ? HttpFailure.originFailed(io) : (RuntimeException) e;
    }
    if (dropped) {
      close();
    }
  }

  private void reserve(int bytes) {
    long allBytes = allSpoolsBytes.addAndGet(bytes);
    checkSize(ownBytes.addAndGet(bytes));
    if (dropped || allBytes > ProxyLimits.SPOOL_BYTES) {
      throw HttpFailure.busy();
    }
  }

  private void release() {
    allSpoolsBytes.addAndGet(-ownBytes.getAndSet(0));
  }

  private void checkSize(long bytes) {
    if (bytes > ProxyLimits.SPOOL_BYTES / 2) {
      String limit = ProxyLimits.SPOOL_BYTES / 2_000_000_000 + " GB for an origin without Range";
      throw Failures.unsupported(name, "is over the limit of " + limit);
    }
  }

  long sizeBytes() {
    return sizeBytes;
  }

  byte[] read(ByteRange range) {
    ByteBuffer block = ByteBuffer.allocate((int) range.length());
    FileChannel open = file;
    try {
      while (block.hasRemaining()) {
        if (open == null || open.read(block, range.offset() + block.position()) < 0) {
          throw new EOFException("its copy was dropped to make room");
        }
      }
    } catch (IOException e) {
      throw StreamfitException.reading(name, e);
    }
    return block.array();
  }

  @Override
  public void close() {
    dropped = true;
    org.xnio.IoUtils.safeClose(file);
    file = null;
    release();
  }
}
