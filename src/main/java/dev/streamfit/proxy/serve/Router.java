package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.packaging.TsSegment;
import dev.streamfit.proxy.admin.ProxyMetrics;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.http.ThreadPools;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.ProbeCache;
import dev.streamfit.proxy.jobs.WorkerPool;
import dev.streamfit.proxy.manifest.DashManifests;
import dev.streamfit.proxy.manifest.HlsMasterPlaylists;
import dev.streamfit.proxy.manifest.HlsMediaPlaylists;
import dev.streamfit.proxy.manifest.ManifestService;
import dev.streamfit.proxy.manifest.QualityReporter;
import dev.streamfit.proxy.origin.Downloads;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Fetcher;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.proxy.origin.OriginClient;
import dev.streamfit.proxy.origin.OriginFiles;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.RenditionSampler;
import io.undertow.util.Headers;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Decides what answers a request. */
public final class Router implements AutoCloseable {
  private static final Set<String> MANIFEST_EXTENSIONS = Set.of("m3u8", "mpd");

  private final Downloads downloads = new Downloads();
  private final Origins origins;
  private final Fetcher fetcher;
  private final OriginFiles files;
  private final ExecutorService jobThreads =
      Executors.newCachedThreadPool(ThreadPools.named("transcode"));
  private final SegmentService segmentService;
  private final PassThrough passThrough;
  private final OriginSegmentJobs segments;
  private final ManifestService manifests;
  private final FileSegmentJobs films;
  private final WholeFileService wholeFiles;
  private final AutoRates auto;
  private final Optional<String> defaultKbps;

  public Router(
      ProxyConfig config,
      List<Mount> mounts,
      WorkerPool workers,
      DiskCache cache,
      ProxyMetrics metrics) {
    origins =
        new Origins(mounts, config.linkedHosts, new OriginClient(config.originTimeout, downloads));
    fetcher = new Fetcher(origins);
    files = new OriginFiles(fetcher);
    metrics.watchOrigins(downloads, files);
    segmentService = new SegmentService(cache, workers, jobThreads, config.prefetch, metrics);
    passThrough = new PassThrough(origins);
    auto = new AutoRates(config, metrics);
    defaultKbps = config.defaultKbps;
    ProbeCache findings = new ProbeCache(workers, jobThreads);
    QualityReporter grades = new QualityReporter(findings, config.engine);
    segments =
        new OriginSegmentJobs(fetcher, findings, config.engine, metrics, config.switchResolution);
    RenditionSampler probes = new RenditionSampler(origins, fetcher, findings, config.engine);
    manifests =
        new ManifestService(
            origins,
            new HlsMasterPlaylists(origins, fetcher, probes, config),
            new HlsMediaPlaylists(origins, probes, segments, auto),
            new DashManifests(origins, fetcher, probes, segments, grades, config.ratesKbps),
            grades);
    films = new FileSegmentJobs(files, findings, segmentService, grades, auto, metrics, config);
    wholeFiles =
        new WholeFileService(findings, segmentService, workers, cache, config.engine, metrics);
  }

  /** Whether a request may have to wait for a worker. */
  static boolean mayWait(Request request) {
    return !request.parameters().isEmpty() || MANIFEST_EXTENSIONS.contains(request.extension());
  }

  PassThrough passThrough() {
    return passThrough;
  }

  /** Answers a GET or a HEAD. */
  void get(RequestContext call) {
    Request request = call.request();
    QualityReporter.requestedMetric(request);
    if (request.isAuto()) {
      AutoRates.keepPrivate(call.reply());
    }
    if (request.has(ResourceKind.PARAMETER)) {
      make(call, ResourceKind.of(request));
      return;
    }
    FetchedResource manifest = FileSegmentJobs.isManifest(request) ? manifestIfThere(call) : null;
    if (FileSegmentJobs.isManifest(request) && manifest == null) {
      films.serveManifest(withDefaultRate(call));
      return;
    }
    try {
      if (manifest != null) {
        manifests.serve(withDefaultRate(call), manifest);
      } else if (MANIFEST_EXTENSIONS.contains(request.extension())) {
        serveManifest(call);
      } else if (request.has(Request.KBPS)) {
        holdToRate(call);
      } else {
        pass(call);
      }
    } catch (CannotAdapt | StreamfitException e) {
      boolean passable =
          !(e instanceof StreamfitException known)
              || known.kind() == Kind.UNSUPPORTED
              || (known.kind() == Kind.BAD_INPUT && request.kbps() == 0);
      if (!passable || call.reply().hasStarted()) {
        throw e;
      }
      passThrough.relayUnadapted(call, CannotAdapt.from(e));
    }
  }

  private void make(RequestContext call, ResourceKind product) {
    if (product.isFromFile()) {
      films.serve(call, product);
    } else if (product == ResourceKind.INIT) {
      segments.serveInit(call);
    } else {
      serveSegment(call);
    }
  }

  /** Some media servers package files under these very names, and then theirs is the manifest. */
  private @Nullable FetchedResource manifestIfThere(RequestContext call) {
    try {
      FetchedResource fetched = fetcher.fetchManifest(call.viewer(), call.request().originTarget());
      return ManifestService.recognises(fetched.bytes()) ? fetched : null;
    } catch (HttpFailure | StreamfitException | CannotAdapt e) {
      if (HttpFailure.of(e).status() == 504) {
        throw e;
      }
      return null;
    }
  }

  private void serveManifest(RequestContext call) {
    manifests.serve(
        withDefaultRate(call), fetcher.fetchManifest(call.viewer(), call.request().originTarget()));
  }

  private void serveSegment(RequestContext call) {
    auto.serve(
        call,
        OriginSegmentJobs.seconds(call.request()),
        () -> segments.curve(call),
        rated -> segmentService.serve(rated, request -> segments.order(call.viewer(), request)));
  }

  /**
   * Only manifests get it: a segment that is asked for without a rate may be one that must stay.
   */
  private RequestContext withDefaultRate(RequestContext call) {
    if (defaultKbps.isEmpty()
        || call.request().has(Request.KBPS)
        || call.request().has(HlsMediaPlaylists.AS_IS)
        || !call.mayAdapt()) {
      return call;
    }
    RequestContext rated = call.with(call.request().with(Request.KBPS, defaultKbps.get()));
    if (rated.request().isAuto()) {
      AutoRates.keepPrivate(call.reply());
    }
    return rated;
  }

  private void serveWhole(RequestContext call, OriginFiles.OriginFile file) {
    Request request = call.request();
    Request rated =
        request.isAuto() ? request.with(Request.KBPS, auto.wholeFileKbps(call)) : request;
    if (request.isAuto() && call.reply().asksForRange()) {
      // Every range has to come from the same version, which only a fixed URL ensures.
      call.reply().redirect(call.with(rated).redirectTarget(rated.originTarget()));
    } else {
      wholeFiles.serve(call.with(rated), file);
    }
  }

  private void holdToRate(RequestContext listed) {
    RequestContext call = listed.with(listed.viewer().guardedAgainstEndless());
    boolean namedTs = call.request().extension().equals("ts");
    if (namedTs && servedAsSegment(call)) {
      return;
    }
    OriginFiles.OriginFile file = files.open(call.viewer(), call.request().originTarget());
    byte[] start = file.head().bytes();
    if (ManifestService.recognises(start)) {
      serveManifest(listed);
    } else if (namedTs || !TsSegment.recognises(start) || !servedAsSegment(call)) {
      serveWhole(call, file);
    }
  }

  /** False if it is too large or too long for a segment. */
  private boolean servedAsSegment(RequestContext call) {
    try {
      serveSegment(call);
      return true;
    } catch (OriginSegmentJobs.NotASegment e) {
      return false;
    } catch (StreamfitException e) {
      if (e.kind() == Kind.UNSUPPORTED) {
        return false;
      }
      throw e;
    }
  }

  private void pass(RequestContext call) {
    try (OriginResponse answer =
        passThrough.forward(call, call.reply().isHead() ? "HEAD" : "GET", new byte[0])) {
      if (answer.status() / 100 != 2
          || !MediaTypes.isManifest(answer.header(Headers.CONTENT_TYPE))) {
        passThrough.relay(call, answer);
        return;
      }
    }
    serveManifest(call);
  }

  @Override
  public void close() {
    segmentService.close();
    origins.close();
    downloads.close();
    ThreadPools.stop(jobThreads);
    files.close();
  }
}
