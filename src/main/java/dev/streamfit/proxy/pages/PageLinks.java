package dev.streamfit.proxy.pages;

import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FileNames;
import dev.streamfit.proxy.origin.FolderTree;
import dev.streamfit.proxy.origin.Mount;
import dev.streamfit.proxy.request.RequestContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The links on one page, signed with the expiry of the page's own URL. */
public record PageLinks(RequestContext context, PageReply reply) {
  /** Asks the admin port for the top folder, since its {@code /} is the dashboard. */
  private static final String BROWSE = "sf_browse";

  /** The folder that was signed. No link leads above it, so its signature opens nothing else. */
  private static final String SIGNED_FOLDER = "sf_from";

  /** Where the admin port has a folder's page. */
  public static String onAdminPort(String folder) {
    return folder.equals("/") ? "/?" + BROWSE + "=1" : folder;
  }

  /** Relative if no prefix is known, which also works behind a balancer that hides its own. */
  private String href(String target) {
    if (!context.viewer().address().prefix().isEmpty()) {
      return context.absolutePath(target);
    }
    int depth = (int) context.request().path().chars().filter(letter -> letter == '/').count() - 1;
    return (depth == 0 ? "./" : "../".repeat(depth)) + target.substring(1);
  }

  String asset(String name) {
    String prefix =
        context.node().origins.findMount(context.request().path()).map(Mount::prefix).orElse("/");
    return href(prefix + PageAssets.FOLDER + name);
  }

  String poster(String file) {
    return href(context.signer().link(file, Map.of(Posters.PARAMETER, "1")));
  }

  /** Another page, with this one's rate. */
  String page(String path) {
    return page(path, Map.of());
  }

  String page(String path, Map<String, String> more) {
    Map<String, String> parameters = new TreeMap<>(more);
    parameters.putAll(rate());
    if (context.signer().isRequired()) {
      parameters.put(SIGNED_FOLDER, highestFolder());
    }
    if (reply.isAdmin() && path.equals("/")) {
      parameters.put(BROWSE, "1");
    }
    return href(context.signer().link(path, parameters));
  }

  /** The one parameter that every page hands on. */
  Map<String, String> rate() {
    return context
        .request()
        .find(Request.KBPS, kbps -> Map.of(Request.KBPS, kbps))
        .orElse(Map.of());
  }

  private String highestFolder() {
    Request request = context.request();
    return context.signer().isRequired()
        ? request.parameters().getOrDefault(SIGNED_FOLDER, request.path())
        : "/";
  }

  /** The way up: each folder above this page that the viewer may list. */
  Html trail() {
    String path = context.request().path().replaceFirst("/play$|/$", "");
    FolderTree tree = context.node().origins.folders();
    List<Html> steps = new ArrayList<>();
    if (reply.isAdmin()) {
      steps.add(Html.of("<a href=\"{0}\">Dashboard</a>", href("/")));
    }
    boolean allowed = reply.mayBrowse(context) && context.signer().canLink();
    for (int end = path.indexOf('/'); allowed && end >= 0; end = path.indexOf('/', end + 1)) {
      String folder = path.substring(0, end + 1);
      if (folder.startsWith(highestFolder()) && tree.isFolder(folder)) {
        steps.add(Html.of("<a href=\"{0}\" dir=\"auto\">{1}</a>", page(folder), nameOf(folder)));
      }
    }
    return Html.join(steps.stream());
  }

  /** The last name in a path, as text. */
  static String nameOf(String path) {
    String bare = path.replaceFirst("/+$", "");
    return bare.isEmpty() ? "Videos" : FileNames.text(bare.substring(bare.lastIndexOf('/') + 1));
  }
}
