package dev.streamfit.proxy.request;

import dev.streamfit.media.read.IdleReaders;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.admin.RecentTraffic;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.origin.Downloads;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.proxy.origin.OriginClient;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.proxy.origin.Origins;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** What all requests to one proxy node share. */
public final class NodeServices implements AutoCloseable {
  /** Light jobs are short, so many may wait. Chosen. */
  private static final int LIGHT_QUEUE_PER_WORKER = 64;

  public final ProxyConfig config;
  public final WorkerPool workers;

  /**
   * For audio, subtitles and copied video, which must not wait behind transcodes, nor push those
   * aside that are made ahead.
   */
  public final WorkerPool lightWorkers;

  public final SharedJobs<byte[]> subtitleJobs;
  public final DiskCache cache;
  public final ProxyMetrics metrics;
  public final RecentTraffic traffic;
  public final Origins origins;
  public final AutoRates autoRates;
  public final PlaylistMemory playlists = new PlaylistMemory();
  public final ExecutorService jobThreads =
      Executors.newCachedThreadPool(ThreadPools.named("transcode"));
  public final IdleReaders idleReaders = new IdleReaders();
  final Fetcher fetcher;
  final OriginFiles files;
  final ProbeCache probeCache;
  private final Downloads downloads = new Downloads();

  public NodeServices(ProxyConfig config, List<Mount> mounts) {
    this.config = config;
    workers = new WorkerPool(config.workers, config.queue);
    lightWorkers = new WorkerPool(workers.count(), LIGHT_QUEUE_PER_WORKER * workers.count());
    subtitleJobs = new SharedJobs<>(lightWorkers, jobThreads);
    cache = DiskCache.load(config.cacheDir, config.cacheBytes);
    origins =
        new Origins(mounts, config.linkedHosts, new OriginClient(config.originTimeout, downloads));
    fetcher = new Fetcher(origins);
    files = new OriginFiles(fetcher);
    probeCache = new ProbeCache(workers, jobThreads, cache);
    autoRates = new AutoRates(config);
    traffic = new RecentTraffic(downloads);
    metrics = new ProxyMetrics(workers, cache, downloads);
    metrics.gauge("streamfit.spool.bytes", files::spooledBytes);
    metrics.gauge("streamfit.viewers", autoRates::viewerCount);
  }

  @Override
  public void close() {
    origins.close();
    downloads.close();
    ThreadPools.stop(jobThreads);
    probeCache.close();
    idleReaders.close();
    files.close();
  }
}
