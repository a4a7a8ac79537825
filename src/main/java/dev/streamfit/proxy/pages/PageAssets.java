package dev.streamfit.proxy.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.io.BundledResources;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;
import java.util.Map;
import java.util.Objects;

/** The pages' scripts and style. */
public final class PageAssets {
  /** It may follow any prefix, since a balancer may send on only the paths of an origin. */
  static final String FOLDER = "_streamfit/pages/";

  private static final Map<String, String> RESOURCES =
      Map.of(
          "hls.js",
          "/META-INF/resources/webjars/hls.js/1.4.12/dist/hls.min.js",
          "stream.js",
          "stream.js",
          "auto-quality.js",
          "auto-quality.js",
          "play.js",
          "play.js",
          "folder.js",
          "folder.js",
          "pages.css",
          "pages.css");

  private PageAssets() {}

  private static String name(Request request) {
    return request.path().substring(request.parentPath().length() + 1);
  }

  public static boolean isAsset(Request request) {
    return RESOURCES.containsKey(name(request))
        && request.path().endsWith("/" + FOLDER + name(request));
  }

  public static void serve(RequestContext context) {
    String resource = Objects.requireNonNull(RESOURCES.get(name(context.request())));
    String type = resource.endsWith(".css") ? "text/css" : "text/javascript";
    context.reply().headers().put(Headers.CACHE_CONTROL, "no-cache");
    context
        .reply()
        .sendText(
            type + "; charset=utf-8",
            BundledResources.text(PageAssets.class, resource).getBytes(UTF_8));
  }
}
