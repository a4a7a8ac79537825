package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.packaging.source.TsSegment;
import dev.streamfit.proxy.auto.AutoRates;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.manifest.HlsMediaEditor;
import dev.streamfit.proxy.manifest.ManifestService;
import dev.streamfit.proxy.manifest.QualityReporter;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import io.undertow.util.Headers;
import java.util.Optional;

/** Hands a GET or a HEAD to whatever serves its {@link Route}. */
record Router(SegmentService segments) {
  void serve(RequestContext context) {
    // Refuses an unknown metric before anything is fetched.
    QualityReporter.requestedMetric(context.request());
    if (context.request().isAuto()) {
      AutoRates.keepPrivate(context.reply());
    }
    switch (Route.of(context.request())) {
      case GENERATED -> serveGenerated(context, ResourceKind.of(context.request()));
      case FILE_MANIFEST -> serveFileManifest(context);
      case MANIFEST_OR_FILE -> serveManifestOrFile(context);
      case MANIFEST -> orPassThrough(context, () -> serveManifest(context));
      case AT_RATE -> orPassThrough(context, () -> serveAtRate(context));
      case PASS_THROUGH -> orPassThrough(context, () -> relayUnlessManifest(context));
    }
  }

  /** Gives the viewer the origin's own response if the content turns out not to be adaptable. */
  private static void orPassThrough(RequestContext context, Runnable adapt) {
    try {
      adapt.run();
    } catch (CannotAdapt | StreamfitException e) {
      boolean passable =
          !(e instanceof StreamfitException known)
              || known.kind() == Kind.UNSUPPORTED
              || (known.kind() == Kind.BAD_INPUT && context.request().kbps() == 0);
      if (!passable || context.reply().hasStarted()) {
        throw e;
      }
      PassThrough.relayUnadapted(context, CannotAdapt.from(e).header());
    }
  }

  private void serveGenerated(RequestContext context, ResourceKind kind) {
    if (kind == ResourceKind.SEGMENT || kind == ResourceKind.INIT) {
      new OriginResources(segments).serve(context, kind);
    } else {
      new FileResources(segments).serve(context, kind);
    }
  }

  private void serveFileManifest(RequestContext context) {
    Optional<FetchedResource> atOrigin = originsOwnManifest(context);
    if (atOrigin.isPresent()) {
      orPassThrough(context, () -> ManifestService.serve(withDefaultRate(context), atOrigin.get()));
    } else {
      serveFromFile(context);
    }
  }

  /** The origin's answer stands, even a refusal, unless it has no manifest and does have a file. */
  private void serveManifestOrFile(RequestContext context) {
    Runnable own;
    boolean found = false;
    try {
      FetchedResource fetched = context.fetchManifest(context.request().originTarget());
      found = ManifestService.recognises(fetched.bytes());
      own = () -> ManifestService.serve(withDefaultRate(context), fetched);
    } catch (HttpFailure | StreamfitException | CannotAdapt e) {
      if (HttpFailure.of(e).status() == 504) {
        throw e;
      }
      own =
          () -> {
            throw e;
          };
    }
    if (!found && ParentFile.exists(context)) {
      serveFromFile(context);
    } else {
      orPassThrough(context, own);
    }
  }

  private void serveFromFile(RequestContext context) {
    if (!context.signer().canLink()) {
      throw new HttpFailure(403, "this proxy adapts only signed URLs");
    }
    new FileResources(segments).serveManifest(withDefaultRate(context));
  }

  /** Some media servers package files under these very names, and then their manifest wins. */
  private static Optional<FetchedResource> originsOwnManifest(RequestContext context) {
    try {
      return Optional.of(context.fetchManifest(context.request().originTarget()))
          .filter(fetched -> ManifestService.recognises(fetched.bytes()));
    } catch (HttpFailure | StreamfitException | CannotAdapt e) {
      if (HttpFailure.of(e).status() == 504) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static void serveManifest(RequestContext context) {
    ManifestService.serve(
        withDefaultRate(context), context.fetchManifest(context.request().originTarget()));
  }

  /** Only manifests get it: a segment without a rate may be of an origin's own rendition. */
  private static RequestContext withDefaultRate(RequestContext context) {
    Optional<String> defaultKbps = context.node().config.defaultKbps;
    Request request = context.request();
    if (defaultKbps.isEmpty()
        || request.has(Request.KBPS)
        || request.has(HlsMediaEditor.AS_IS)
        || !context.signer().canLink()) {
      return context;
    }
    Request rated = request.with(Request.KBPS, defaultKbps.get());
    if (rated.isAuto()) {
      AutoRates.keepPrivate(context.reply());
    }
    return context.with(rated);
  }

  /** Serves a segment, a manifest under another name, or a whole file. */
  private void serveAtRate(RequestContext unguarded) {
    RequestContext context = unguarded.with(unguarded.viewer().guardedAgainstEndless());
    boolean namedTs = context.request().extension().equals("ts");
    if (namedTs && servedAsSegment(context)) {
      return;
    }
    OriginFile file = context.openFile(context.request().originTarget());
    byte[] start = file.head().bytes();
    if (ManifestService.recognises(start)) {
      serveManifest(unguarded);
    } else if (namedTs || !TsSegment.recognises(start) || !servedAsSegment(context)) {
      serveWholeFile(context, file);
    }
  }

  /** False if it is too large or too long for a segment. */
  private boolean servedAsSegment(RequestContext context) {
    try {
      segments.serve(new OriginSegmentSource(context));
      return true;
    } catch (StreamfitException e) {
      if (e.kind() != Kind.UNSUPPORTED) {
        throw e;
      }
      return false;
    }
  }

  private static void serveWholeFile(RequestContext context, OriginFile file) {
    Request request = context.request();
    RequestContext rated = context;
    if (request.isAuto()) {
      int kbps = context.node().autoRates.wholeFileKbps(context.viewer());
      rated = context.with(request.with(Request.KBPS, kbps));
    }
    if (request.isAuto() && context.reply().asksForRange()) {
      // Every range has to come from the same version, which only a fixed rate ensures.
      context.reply().redirect(rated.redirectTarget(request.originTarget()));
    } else {
      WholeFileTranscode.serve(rated, file);
    }
  }

  private static void relayUnlessManifest(RequestContext context) {
    try (OriginResponse response = PassThrough.forward(context)) {
      if (response.status() / 100 != 2
          || !MediaTypes.isManifest(response.header(Headers.CONTENT_TYPE))) {
        PassThrough.relay(context, response);
        return;
      }
    }
    serveManifest(context);
  }
}
