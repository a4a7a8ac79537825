package dev.streamfit.proxy.pages;

import dev.streamfit.io.BundledResources;
import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import dev.streamfit.proxy.source.PlainFile;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The page that plays a file's HLS, at {@code /film.mkv/play}. It orders no work itself. */
public final class PlayPage {
  private static final String BODY = BundledResources.text(PlayPage.class, "play.html");

  /** The master playlist is asked for at once, so that it is made while the scripts load. */
  private static final String HEAD =
      """
  <link rel="preload" as="fetch" crossorigin href="{0}">
  <script src="{1}" defer></script>
  <script src="{2}" type="module"></script>
  <link rel="modulepreload" href="{3}">
      <link rel="modulepreload" href="{4}">""";

  private PlayPage() {}

  public static void serve(RequestContext context, PageReply reply) {
    if (!context.signer().canLink()) {
      throw new HttpFailure(403, "this proxy plays only signed URLs");
    }
    Request request = context.request();

    PageLinks links = new PageLinks(context, reply);
    Map<String, String> parameters = new TreeMap<>(links.rate());
    String master = master(context, parameters);
    Optional<String> burnt = request.find(PlainFile.BURN, Integer::valueOf).map(String::valueOf);
    burnt.ifPresent(track -> parameters.put(PlainFile.BURN, track));
    String first = master(context, parameters);
    String name = PageLinks.nameOf(request.parentPath());
    Html head =
        Html.of(
            HEAD,
            first,
            links.asset("hls.js"),
            links.asset("play.js"),
            links.asset("stream.js"),
            links.asset("auto-quality.js"));
    reply.send(context, 200, name, head, Html.of(BODY, master, name, first, burnt.orElse("")));
  }

  /** The link to the master playlist, from the page. */
  private static String master(RequestContext context, Map<String, String> parameters) {
    Request request = context.request();
    String target =
        Urls.withParameters(request.parentPath() + "/master.m3u8", request.originQuery());
    return context.signer().link(target, parameters).substring(request.parentPath().length() + 1);
  }
}
