package dev.streamfit.proxy.manifest;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.manifest.Urls;
import dev.streamfit.manifest.dash.Mpd;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.UrlMapper;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.request.ResourceKind;
import dev.streamfit.proxy.request.ShortLinks;
import io.undertow.util.Headers;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Answers with an origin's playlist or MPD: relinked through the proxy and, where possible,
 * adapted.
 */
public final class ManifestService {
  private static final Pattern OUR_LINK =
      Pattern.compile(
          Stream.of(
                  ResourceKind.RENDITION,
                  ShortLinks.PARAMETER,
                  HlsMediaPlaylists.KEEP_SIZE,
                  HlsMediaPlaylists.AS_IS,
                  HlsVariables.PARAMETER)
              .collect(Collectors.joining("|", "[?&](", ")=")));

  private final Origins origins;
  private final HlsMasterPlaylists masters;
  private final HlsMediaPlaylists media;
  private final DashManifests dash;
  private final QualityReporter qualityReporter;

  public ManifestService(
      Origins origins,
      HlsMasterPlaylists masters,
      HlsMediaPlaylists media,
      DashManifests dash,
      QualityReporter grades) {
    this.qualityReporter = grades;
    this.origins = origins;
    this.masters = masters;
    this.media = media;
    this.dash = dash;
  }

  public static boolean recognises(byte[] start) {
    String text = TextFiles.decode(Arrays.copyOf(start, Math.min(start.length, 8192)));
    return HlsPlaylist.recognises(text) || Mpd.recognises(text);
  }

  public void serve(RequestContext call, FetchedResource fetched) {
    Request request = call.request();
    if (!fetched.target().equals(request.originTarget())) {
      // Its relative URLs are right only from where it really is.
      fetched.copyCacheHeaders(call.reply().headers());
      call.reply().redirect(call.redirectTarget(fetched.target()));
      return;
    }
    OriginManifest manifest = OriginManifest.of(fetched, origins);
    if (Mpd.recognises(manifest.text())) {
      serveMpd(call, manifest);
    } else if (HlsPlaylist.recognises(manifest.text())) {
      servePlaylist(call, manifest);
    } else {
      throw new StreamfitException(
          request.kbps() > 0 ? Kind.BAD_INPUT : Kind.UNSUPPORTED,
          request.name() + ": " + HlsPlaylist.NOT_A_MANIFEST);
    }
  }

  private void servePlaylist(RequestContext call, OriginManifest manifest) {
    HlsPlaylist playlist = manifest.playlist(HlsVariables.of(call.request()));
    AdaptedPlaylist adapted;
    if (playlist.isMaster()) {
      adapted = tryToAdapt(call, manifest, () -> masters.adapt(call, playlist));
    } else if (call.request().has(Request.KBPS)) {
      adapted = tryToAdapt(call, manifest, () -> media.adapt(call, playlist));
    } else {
      adapted = AdaptedPlaylist.withoutQuality("");
    }
    playlist.rewriteUrls(relinker(call));
    qualityReporter.sendPlaylistOrSideFile(
        call,
        adapted,
        playlist,
        (type, text) ->
            send(call, manifest.fetched(), type, adapted.header(), manifest.body(text)));
  }

  private void serveMpd(RequestContext call, OriginManifest manifest) {
    Mpd mpd = new Mpd(manifest.name(), manifest.url(), manifest.text());
    mpd.inlineUrlQueries(manifest.secrets().masksByName());
    String adaptation =
        tryToAdapt(call, manifest, () -> AdaptedPlaylist.withoutQuality(dash.adapt(call, mpd)))
            .header();
    UrlMapper links = origins.linksFor(call);
    BinaryOperator<String> relink = relinker(call);
    // A player reloads from a Location, and must keep its rate and its signature.
    mpd.rewriteUrls(
        relink,
        location ->
            links
                .targetOf(Urls.resolve(manifest.url(), location))
                .filter(unused -> !call.request().parameters().isEmpty())
                .map(call::redirectTarget)
                .orElseGet(() -> relink.apply(manifest.url(), location)));
    send(
        call,
        manifest.fetched(),
        MediaTypes.DASH,
        adaptation,
        manifest.body(mpd.isEdited() ? mpd.toString() : manifest.text()));
  }

  /** The links that we have just written are the proxy's already. */
  private BinaryOperator<String> relinker(RequestContext call) {
    UrlMapper links = origins.linksFor(call);
    return (base, reference) ->
        OUR_LINK.matcher(reference).find() ? reference : links.relink(base, reference);
  }

  /**
   * Adapts, or gives the reason why the manifest stays playable as it is. Only a viewer who asked
   * for a rate is refused, when that is out of reach or every worker is busy; and one who asked for
   * a quality that cannot be told.
   */
  private static AdaptedPlaylist tryToAdapt(
      RequestContext call, OriginManifest manifest, Supplier<AdaptedPlaylist> adaptation) {
    try {
      call.respectNoTransform(manifest.forbidsTransform());
      return call.mayAdapt()
          ? adaptation.get()
          : AdaptedPlaylist.withoutQuality(new CannotAdapt(PassThroughReason.UNSIGNED).header());
    } catch (CannotAdapt | HttpFailure | StreamfitException e) {
      HttpFailure failure = HttpFailure.of(e);
      if (call.request().has(QualityReporter.PARAMETER)) {
        throw failure;
      }
      if (failure.isClientGone()
          || (call.request().kbps() > 0 && (failure.status() == 400 || failure.status() == 503))) {
        throw e;
      }
      return AdaptedPlaylist.withoutQuality(CannotAdapt.from(e).header());
    }
  }

  private static void send(
      RequestContext call,
      FetchedResource fetched,
      String usualType,
      String adaptation,
      byte[] body) {

    String type = fetched.header(Headers.CONTENT_TYPE).replaceFirst(";.*", "");
    call.sendGenerated(
        fetched,
        MediaTypes.isManifest(type) && MediaTypes.isManifest(usualType) ? type : usualType,
        adaptation,
        body);
  }
}
