package dev.streamfit.proxy;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.Mpd;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.manifest.Playlist;
import dev.streamfit.manifest.Urls;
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
final class Manifests {
  private static final Pattern OUR_LINK =
      Pattern.compile(
          Stream.of(
                  Product.RENDITION,
                  ShortLinks.PARAMETER,
                  HlsMedia.KEEP_SIZE,
                  HlsMedia.AS_IS,
                  HlsVariables.PARAMETER)
              .collect(Collectors.joining("|", "[?&](", ")=")));

  private final Origins origins;
  private final HlsMasters masters;
  private final HlsMedia media;
  private final DashManifests dash;
  private final Grades grades;

  Manifests(
      Origins origins, HlsMasters masters, HlsMedia media, DashManifests dash, Grades grades) {
    this.grades = grades;
    this.origins = origins;
    this.masters = masters;
    this.media = media;
    this.dash = dash;
  }

  static boolean recognises(byte[] start) {
    String text = TextFiles.decode(Arrays.copyOf(start, Math.min(start.length, 8192)));
    return Playlist.recognises(text) || Mpd.recognises(text);
  }

  void serve(Call call, Fetched fetched) {
    Request request = call.request();
    if (!fetched.target().equals(request.originTarget())) {
      // Its relative URLs are right only from where it really is.
      fetched.bequeath(call.reply().headers());
      call.reply().redirect(call.relocated(fetched.target()));
      return;
    }
    OriginManifest manifest = OriginManifest.of(fetched, origins);
    if (Mpd.recognises(manifest.text())) {
      serveMpd(call, manifest);
    } else if (Playlist.recognises(manifest.text())) {
      servePlaylist(call, manifest);
    } else {
      throw new StreamfitException(
          request.kbps() > 0 ? Kind.BAD_INPUT : Kind.UNSUPPORTED,
          request.name() + ": " + Playlist.NEITHER);
    }
  }

  private void servePlaylist(Call call, OriginManifest manifest) {
    Playlist playlist = manifest.playlist(HlsVariables.of(call.request()));
    Adapted adapted;
    if (playlist.isMaster()) {
      adapted = attempt(call, manifest, () -> masters.adapt(call, playlist));
    } else if (call.request().has(Request.KBPS)) {
      adapted = attempt(call, manifest, () -> media.adapt(call, playlist));
    } else {
      adapted = Adapted.ungraded("");
    }
    playlist.relink(relinker(call));
    grades.answer(
        call,
        adapted,
        playlist,
        (type, text) ->
            send(call, manifest.fetched(), type, adapted.header(), manifest.body(text)));
  }

  private void serveMpd(Call call, OriginManifest manifest) {
    Mpd mpd = new Mpd(manifest.name(), manifest.url(), manifest.text());
    mpd.writeOutQueries(manifest.secrets().masksByName());
    String adaptation =
        attempt(call, manifest, () -> Adapted.ungraded(dash.adapt(call, mpd))).header();
    Links links = origins.linksFor(call);
    BinaryOperator<String> relink = relinker(call);
    // A player reloads from a Location, and must keep its rate and its signature.
    mpd.relink(
        relink,
        location ->
            links
                .targetOf(Urls.resolve(manifest.url(), location))
                .filter(unused -> !call.request().parameters().isEmpty())
                .map(call::relocated)
                .orElseGet(() -> relink.apply(manifest.url(), location)));
    send(
        call,
        manifest.fetched(),
        MediaTypes.DASH,
        adaptation,
        manifest.body(mpd.isEdited() ? mpd.toString() : manifest.text()));
  }

  /** The links that we have just written are the proxy's already. */
  private BinaryOperator<String> relinker(Call call) {
    Links links = origins.linksFor(call);
    return (base, reference) ->
        OUR_LINK.matcher(reference).find() ? reference : links.relink(base, reference);
  }

  /**
   * Adapts, or gives the reason why the manifest stays playable as it is. Only a viewer who asked
   * for a rate is refused, when that is out of reach or every worker is busy; and one who asked for
   * a quality that cannot be told.
   */
  private static Adapted attempt(Call call, OriginManifest manifest, Supplier<Adapted> adaptation) {
    try {
      call.respectNoTransform(manifest.forbidsTransform());
      return call.mayAdapt()
          ? adaptation.get()
          : Adapted.ungraded(new PassInstead(Obstacle.UNSIGNED).header());
    } catch (PassInstead | HttpFailure | StreamfitException e) {
      HttpFailure failure = HttpFailure.of(e);
      if (call.request().has(Grades.PARAMETER)) {
        throw failure;
      }
      if (failure.isClientGone()
          || (call.request().kbps() > 0 && (failure.status() == 400 || failure.status() == 503))) {
        throw e;
      }
      return Adapted.ungraded(PassInstead.because(e).header());
    }
  }

  private static void send(
      Call call, Fetched fetched, String usualType, String adaptation, byte[] body) {

    String type = fetched.header(Headers.CONTENT_TYPE).replaceFirst(";.*", "");
    call.answer(
        fetched,
        MediaTypes.isManifest(type) && MediaTypes.isManifest(usualType) ? type : usualType,
        adaptation,
        body);
  }
}
