package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.manifest.hls.StartVariant;
import dev.streamfit.proxy.http.AdaptationHeader;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Replies with an origin's playlist or MPD: linked through the proxy and, if possible, adapted. */
public final class ManifestService {
  private static final int SNIFFED_BYTES = 8192;
  private static final Pattern OUR_LINK =
      Pattern.compile(
          Stream.of(
                  ResourceKind.RENDITION,
                  Request.SHORT_FORM,
                  HlsMediaEditor.KEEP_SIZE,
                  HlsMediaEditor.AS_IS,
                  HlsVariables.PARAMETER)
              .collect(Collectors.joining("|", "[?&](", ")=")));

  private final RequestContext context;
  private final OriginManifest manifest;
  private final UrlMapper links;

  private ManifestService(RequestContext context, FetchedResource fetched) {
    this.context = context;
    manifest = OriginManifest.of(context, fetched);
    links = context.urlMapper();
  }

  public static boolean recognises(byte[] start) {
    String text = TextFiles.decode(Arrays.copyOf(start, Math.min(start.length, SNIFFED_BYTES)));
    return HlsPlaylist.recognises(text) || Mpd.recognises(text);
  }

  public static void serve(RequestContext context, FetchedResource fetched) {
    Request request = context.request();
    if (!fetched.target().equals(request.originTarget())) {
      // Its relative URLs resolve only against where the origin has redirected to.
      fetched.copyCacheHeaders(context.reply().headers());
      context.reply().redirect(context.redirectTarget(fetched.target()));
      return;
    }
    ManifestService service = new ManifestService(context, fetched);
    if (Mpd.recognises(service.manifest.text())) {
      service.serveMpd();
    } else if (HlsPlaylist.recognises(service.manifest.text())) {
      service.servePlaylist();
    } else {
      // With a rate it is an error; without one, the origin's response passes through.
      Kind kind = request.kbps() > 0 ? Kind.BAD_INPUT : Kind.UNSUPPORTED;
      throw new StreamfitException(kind, request.name() + ": " + HlsPlaylist.NOT_A_MANIFEST);
    }
  }

  private void servePlaylist() {
    HlsPlaylist playlist = manifest.playlist(HlsVariables.of(context.request()));
    AdaptedPlaylist adapted = AdaptedPlaylist.withoutQuality("");
    if (playlist.isMaster()) {
      adapted = tryToAdapt(() -> new HlsMasterEditor(context, playlist).adapt());
      if (context.request().isAuto() && !adapted.renditions().isEmpty()) {
        StartVariant.listFirst(
            playlist, 1000L * context.node().autoRates.startKbps(context.viewer()));
      }
    } else if (context.request().has(Request.KBPS)) {
      adapted = tryToAdapt(() -> new HlsMediaEditor(context, playlist).adapt());
    }
    playlist.rewriteUrls(this::relink);
    String text = QualityReporter.playlistOrSideFile(context, adapted, playlist);
    manifest.send(context, QualityReporter.contentType(context.request()), adapted.header(), text);
  }

  private void serveMpd() {
    Mpd mpd = new Mpd(manifest.name(), manifest.url(), manifest.text());
    mpd.inlineUrlQueries(manifest.secrets().masksByName());
    AdaptedPlaylist adapted =
        tryToAdapt(() -> AdaptedPlaylist.withoutQuality(new MpdEditor(context, mpd).adapt()));
    mpd.rewriteUrls(this::relink, this::relinkLocation);
    String text = mpd.isEdited() ? mpd.toString() : manifest.text();
    manifest.send(context, MediaTypes.DASH, adapted.header(), text);
  }

  /** Leaves the links that adapting has written, which lead through the proxy already. */
  private String relink(String base, String reference) {
    return OUR_LINK.matcher(reference).find() ? reference : links.relink(base, reference);
  }

  /** A player reloads an MPD from its Location, and must keep its rate and its signature. */
  private String relinkLocation(String location) {
    return links
        .targetOf(Urls.resolve(manifest.url(), location))
        .filter(unused -> !context.request().parameters().isEmpty())
        .map(context::redirectTarget)
        .orElseGet(() -> relink(manifest.url(), location));
  }

  /**
   * Adapts the manifest, or leaves it playable and gives the reason. The request fails only if it
   * asks for quality values, or for a rate that is out of reach or finds every worker busy.
   */
  private AdaptedPlaylist tryToAdapt(Supplier<AdaptedPlaylist> edit) {
    try {
      context.respectNoTransform(manifest.forbidsTransform());
      return context.signer().canLink()
          ? edit.get()
          : AdaptedPlaylist.withoutQuality(
              AdaptationHeader.passThrough(PassThroughReason.UNSIGNED));
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      HttpFailure failure = HttpFailure.of(e);
      if (context.request().has(Request.QUALITY)) {
        throw failure;
      }
      boolean rateRefused = failure.status() == 400 || failure.status() == 503;
      if (failure.isClientGone() || (context.request().kbps() > 0 && rateRefused)) {
        throw e;
      }
      return AdaptedPlaylist.withoutQuality(CannotAdapt.from(e).header());
    }
  }
}
