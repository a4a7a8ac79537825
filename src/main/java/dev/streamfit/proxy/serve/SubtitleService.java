package dev.streamfit.proxy.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.manifest.VodPresentation;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.text.Cue;
import dev.streamfit.packaging.text.EmbeddedText;
import dev.streamfit.packaging.text.SidecarName;
import dev.streamfit.packaging.text.SubtitleFile;
import dev.streamfit.packaging.text.TextWindows;
import dev.streamfit.packaging.text.WebVttSegment;
import dev.streamfit.packaging.text.WvttSegment;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.CacheStatus;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.MemoryCaches;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.jobs.DiskCache;
import dev.streamfit.proxy.jobs.SharedJobs;
import dev.streamfit.proxy.manifest.FileSubtitles;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.source.PlainFile;
import dev.streamfit.proxy.source.Sidecars;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves a plain file's text subtitles: their playlists, and their segments as WebVTT, bare or in
 * MP4.
 */
final class SubtitleService {
  private static final Logger LOG = LoggerFactory.getLogger(SubtitleService.class);

  /** In every cache key. Raise it when the same subtitles give other bytes. */
  private static final int VERSION = 1;

  private static final String WEBVTT = "text/vtt; charset=utf-8";
  private static final String ADAPTATION = "mode=subtitles";
  private static final Pattern SEGMENT = Pattern.compile(".*/(\\d{1,9})\\.(vtt|m4s)");

  /** A player asks for every window of a damaged file, and the log needs its line once. */
  private static final Cache<String, Boolean> LOGGED =
      MemoryCaches.ofEntries(1000).expireAfterWrite(Duration.ofHours(1)).build();

  private final RequestContext context;
  private final PlainFile file;
  private final int index;
  private final TimeWindow window;
  private final boolean mp4;
  private final long startTicks;

  private SubtitleService(RequestContext context, PlainFile file) {
    this.context = context;
    this.file = file;
    Request request = context.request();
    VodPresentation windows = TextWindows.of(file.segmented().presentation());
    Matcher name = SEGMENT.matcher(request.path());
    if (!name.matches() || Integer.parseInt(name.group(1)) >= windows.segmentCount()) {
      throw new HttpFailure(404, request.name() + ": no such segment");
    }
    index = Integer.parseInt(name.group(1));
    window =
        new TimeWindow(windows.boundariesUs().get(index), windows.boundariesUs().get(index + 1));
    mp4 = name.group(2).equals("m4s");
    startTicks = FileSubtitles.startTicks(request);
  }

  static void serve(RequestContext context, ResourceKind kind) {
    String track = context.request().get(FileSubtitles.TRACK, SubtitleService::checkTrack);
    PlainFile file = PlainFile.open(context, false);
    FetchedResource head = file.origin().head();
    if (kind == ResourceKind.TEXT_PLAYLIST) {
      context.sendGenerated(
          head,
          MediaTypes.HLS,
          ADAPTATION,
          new FileSubtitles(context, file).playlist().getBytes(UTF_8));
    } else if (context.request().path().endsWith("/init.mp4")) {
      context.sendGenerated(head, MediaTypes.MP4, ADAPTATION, WvttSegment.init());
    } else {
      new SubtitleService(context, file).serveSegment(track);
    }
  }

  private static String checkTrack(String track) {
    boolean sidecar =
        SidecarName.isSubtitles(track) && !track.startsWith("/") && !track.contains("/.");
    if (!sidecar && !track.matches("\\d{1,4}")) {
      throw new IllegalArgumentException("neither a track nor a subtitle file");
    }
    return track;
  }

  private void serveSegment(String track) {
    boolean sidecar = SidecarName.isSubtitles(track);
    try {
      if (sidecar) {
        serveSidecar(track);
      } else {
        serveEmbedded(Integer.parseInt(track));
      }
    } catch (StreamfitException | HttpFailure | CannotAdapt e) {
      HttpFailure failure = HttpFailure.of(e);
      boolean damaged =
          e instanceof StreamfitException known
              && known.kind() == StreamfitException.Kind.BAD_INPUT;
      boolean busy = failure.status() == 503;
      if (!(sidecar || damaged) || busy || failure.isClientGone() || context.reply().hasStarted()) {
        throw e;
      }
      sendEmpty(String.valueOf(failure.getMessage()).replaceAll("\\p{Cc}", "?"));
    }
  }

  private void serveEmbedded(int track) {
    String key = key(file.origin().identity(), track);
    if (!context.sendCached(key, file.origin().head())) {
      EmbeddedText text = new EmbeddedText(file.source(), file.segmented().info());
      makeAndSend(
          key, file.origin().head(), file.origin().isStorable(), () -> text.cues(track, window));
    }
  }

  private void serveSidecar(String path) {
    Sidecars sidecars = new Sidecars(context);
    String language = sidecars.describe(path).language();
    // Fetch before looking in the cache, so that the origin decides who may have it.
    FetchedResource sidecar = sidecars.fetch(path);
    String key = key(sidecar.digest(), language);
    if (!context.sendCached(key, sidecar)) {
      byte[] bytes = sidecar.bytes();
      makeAndSend(
          key,
          sidecar,
          sidecar.freshness().storable(),
          () -> SubtitleFile.read(sidecars.name(path), bytes, language));
    }
  }

  private String key(String content, Object detail) {
    return Digests.ofParts(
        "text", VERSION, content, detail, index, window.endUs(), mp4, startTicks);
  }

  private void makeAndSend(
      String key, FetchedResource origin, boolean storable, Supplier<List<Cue>> cues) {
    Function<JobControl, byte[]> work =
        control -> {
          byte[] body = pack(cues.get());
          if (storable) {
            store(key, body);
          }
          return body;
        };
    SharedJobs.Outcome<byte[]> made =
        context
            .node()
            .subtitleJobs
            .await(key, context.viewer().demand().shared(work), context.reply()::isAbandoned);
    context.describe(origin, ADAPTATION, made.shared() ? CacheStatus.COLLAPSED : CacheStatus.MISS);
    context.reply().send(contentType(), made.value());
  }

  private void store(String key, byte[] body) {
    try (DiskCache.Writer entry = context.node().cache.create(key, contentType(), ADAPTATION)) {
      entry.write(body, 0, body.length);
      entry.commit();
    }
  }

  /** Players stop the whole film for a subtitle segment that fails, so it gets one without cues. */
  private void sendEmpty(String reason) {
    if (LOGGED.asMap().putIfAbsent(reason, true) == null) {
      LOG.warn("subtitles left empty: {}", reason);
    }
    context.describe(
        file.origin().head(),
        ADAPTATION + AdaptationHeader.leftOut(List.of(reason)),
        CacheStatus.BYPASS);
    CacheRules.override(context.reply().headers(), "no-store");
    context.reply().send(contentType(), pack(List.of()));
  }

  private byte[] pack(List<Cue> cues) {
    List<Cue> showing = Cue.showingIn(cues, window);
    return mp4
        ? WvttSegment.write(showing, index, window)
        : WebVttSegment.write(showing, startTicks);
  }

  private String contentType() {
    return mp4 ? MediaTypes.MP4 : WEBVTT;
  }
}
