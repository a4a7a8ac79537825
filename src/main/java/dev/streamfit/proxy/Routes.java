package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.proxy.segment.TsCut;
import io.undertow.util.Headers;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Decides what answers a request. */
final class Routes implements AutoCloseable {
  private static final Set<String> MANIFEST_EXTENSIONS = Set.of("m3u8", "mpd");

  private final Downloads downloads = new Downloads();
  private final Origins origins;
  private final Fetcher fetcher;
  private final OriginFiles files;
  private final ExecutorService jobThreads =
      Executors.newCachedThreadPool(Threads.named("transcode"));
  private final Workshop workshop;
  private final PassThrough passThrough;
  private final OriginSegments segments;
  private final Manifests manifests;
  private final Films films;
  private final WholeFiles wholeFiles;
  private final AutoRates auto;
  private final Optional<String> defaultKbps;

  Routes(
      ProxyConfig config, List<Mount> mounts, Workers workers, DiskCache cache, Metrics metrics) {
    origins =
        new Origins(mounts, config.linkedHosts, new HttpOrigins(config.originTimeout, downloads));
    fetcher = new Fetcher(origins);
    files = new OriginFiles(fetcher);
    metrics.watchOrigins(downloads, files);
    workshop = new Workshop(cache, workers, jobThreads, config.prefetch, metrics);
    passThrough = new PassThrough(origins);
    auto = new AutoRates(config, metrics);
    defaultKbps = config.defaultKbps;
    Findings findings = new Findings(workers, jobThreads);
    Grades grades = new Grades(findings, config.engine);
    segments =
        new OriginSegments(fetcher, findings, config.engine, metrics, config.switchResolution);
    Probes probes = new Probes(origins, fetcher, findings, config.engine);
    manifests =
        new Manifests(
            origins,
            new HlsMasters(origins, fetcher, probes, config),
            new HlsMedia(origins, probes, segments, auto),
            new DashManifests(origins, fetcher, probes, segments, grades, config.ratesKbps),
            grades);
    films = new Films(files, findings, workshop, grades, auto, metrics, config);
    wholeFiles = new WholeFiles(findings, workshop, workers, cache, config.engine, metrics);
  }

  /** Whether a request may have to wait for a worker. */
  static boolean mayWait(Request request) {
    return !request.parameters().isEmpty() || MANIFEST_EXTENSIONS.contains(request.extension());
  }

  PassThrough passThrough() {
    return passThrough;
  }

  /** Answers a GET or a HEAD. */
  void get(Call call) {
    Request request = call.request();
    Grades.measured(request);
    if (request.isAuto()) {
      AutoRates.keepPrivate(call.reply());
    }
    if (request.has(Product.PARAMETER)) {
      make(call, Product.of(request));
      return;
    }
    Fetched manifest = Films.isManifest(request) ? manifestIfThere(call) : null;
    if (Films.isManifest(request) && manifest == null) {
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
    } catch (PassInstead | StreamfitException e) {
      boolean passable =
          !(e instanceof StreamfitException known)
              || known.kind() == Kind.UNSUPPORTED
              || (known.kind() == Kind.BAD_INPUT && request.kbps() == 0);
      if (!passable || call.reply().hasBegun()) {
        throw e;
      }
      passThrough.relayInstead(call, PassInstead.because(e));
    }
  }

  private void make(Call call, Product product) {
    if (product.isFromFile()) {
      films.serve(call, product);
    } else if (product == Product.INIT) {
      segments.serveInit(call);
    } else {
      serveSegment(call);
    }
  }

  /** Some media servers package files under these very names, and then theirs is the manifest. */
  private @Nullable Fetched manifestIfThere(Call call) {
    try {
      Fetched fetched = fetcher.fetchManifest(call.viewer(), call.request().originTarget());
      return Manifests.recognises(fetched.bytes()) ? fetched : null;
    } catch (HttpFailure | StreamfitException | PassInstead e) {
      if (HttpFailure.of(e).status() == 504) {
        throw e;
      }
      return null;
    }
  }

  private void serveManifest(Call call) {
    manifests.serve(
        withDefaultRate(call), fetcher.fetchManifest(call.viewer(), call.request().originTarget()));
  }

  private void serveSegment(Call call) {
    auto.serve(
        call,
        OriginSegments.seconds(call.request()),
        () -> segments.curve(call),
        rated -> workshop.serve(rated, request -> segments.order(call.viewer(), request)));
  }

  /**
   * Only manifests get it: a segment that is asked for without a rate may be one that must stay.
   */
  private Call withDefaultRate(Call call) {
    if (defaultKbps.isEmpty()
        || call.request().has(Request.KBPS)
        || call.request().has(HlsMedia.AS_IS)
        || !call.mayAdapt()) {
      return call;
    }
    Call rated = call.with(call.request().with(Request.KBPS, defaultKbps.get()));
    if (rated.request().isAuto()) {
      AutoRates.keepPrivate(call.reply());
    }
    return rated;
  }

  private void serveWhole(Call call, OriginFiles.OriginFile file) {
    Request request = call.request();
    Request rated = request.isAuto() ? request.with(Request.KBPS, auto.wholeKbps(call)) : request;
    if (request.isAuto() && call.reply().asksForRange()) {
      // Every range has to come from the same version, which only a fixed URL ensures.
      call.reply().redirect(call.with(rated).relocated(rated.originTarget()));
    } else {
      wholeFiles.serve(call.with(rated), file);
    }
  }

  private void holdToRate(Call listed) {
    Call call = listed.with(listed.viewer().waryOfEndless());
    boolean namedTs = call.request().extension().equals("ts");
    if (namedTs && servedAsSegment(call)) {
      return;
    }
    OriginFiles.OriginFile file = files.open(call.viewer(), call.request().originTarget());
    byte[] start = file.head().bytes();
    if (Manifests.recognises(start)) {
      serveManifest(listed);
    } else if (namedTs || !TsCut.recognises(start) || !servedAsSegment(call)) {
      serveWhole(call, file);
    }
  }

  /** False if it is too large or too long for a segment. */
  private boolean servedAsSegment(Call call) {
    try {
      serveSegment(call);
      return true;
    } catch (OriginSegments.NotASegment e) {
      return false;
    } catch (StreamfitException e) {
      if (e.kind() == Kind.UNSUPPORTED) {
        return false;
      }
      throw e;
    }
  }

  private void pass(Call call) {
    try (OriginAnswer answer =
        passThrough.ask(call, call.reply().isHead() ? "HEAD" : "GET", new byte[0])) {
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
    workshop.close();
    origins.close();
    downloads.close();
    Threads.stop(jobThreads);
    files.close();
  }
}
