package dev.streamfit.proxy.serve;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HeaderFields;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FolderTree;
import dev.streamfit.proxy.origin.OriginResponse;
import dev.streamfit.proxy.pages.FolderPage;
import dev.streamfit.proxy.pages.PageAssets;
import dev.streamfit.proxy.pages.PageReply;
import dev.streamfit.proxy.pages.PlayPage;
import dev.streamfit.proxy.pages.Posters;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;
import java.util.regex.Pattern;

/** Picks out the requests for our own pages. Whatever an origin has at such a path wins. */
record PageRouter(Posters posters) {
  private static final Pattern PLAY = Pattern.compile(".*[^/]/play");

  /** False if the request is not for a page, or for what a page loads. */
  boolean serve(RequestContext context, PageReply reply) {
    Request request = context.request();
    if (request.has(Request.KIND)) {
      return false;
    }
    if (PageAssets.isAsset(request)) {
      PageAssets.serve(context);
    } else if (request.has(Posters.PARAMETER)) {
      posters.serve(context);
    } else if (PLAY.matcher(request.path()).matches() && playsFile(context)) {
      PlayPage.serve(context, reply);
    } else {
      return serveFolder(context, reply);
    }
    return true;
  }

  /** Whether a browser has come for a page of ours, and should get a failure as a page too. */
  static boolean expectsPage(RequestContext context) {
    Request request = context.request();
    boolean inTree = context.node().origins.folders().covers(request.path());
    boolean page =
        PLAY.matcher(request.path()).matches()
            ? inTree || ParentFile.isNamedAsVideo(request)
            : inTree && request.path().endsWith("/");
    return page
        && HeaderFields.first(context.viewer().forwarded(), Headers.ACCEPT).contains("text/html");
  }

  private static boolean playsFile(RequestContext context) {
    boolean video = ParentFile.isNamedAsVideo(context.request());
    boolean file;
    try {
      file = ParentFile.check(context);
    } catch (HttpFailure | StreamfitException | CannotAdapt e) {
      // A server's refusal is left to the server, which may want to ask for a login.
      boolean ours =
          HttpFailure.of(e).status() == 404
              || e instanceof StreamfitException
              || context.node().origins.folders().covers(context.request().path());
      if (video && ours && !hasOwnPage(context)) {
        throw e;
      }
      return false;
    }
    return (file || video) && !hasOwnPage(context);
  }

  private static boolean hasOwnPage(RequestContext context) {
    try (OriginResponse response = PassThrough.forward(context)) {
      return response.status() < 400;
    } catch (HttpFailure e) {
      if (e.status() == 404) {
        return false;
      }
      throw e;
    }
  }

  private static boolean serveFolder(RequestContext context, PageReply reply) {
    String path = context.request().path();
    FolderTree tree = context.node().origins.folders();
    boolean slashed = path.endsWith("/");
    String folder = slashed ? path : path + "/";
    // A server at / may have a page of the same name as a folder's prefix.
    if (!tree.covers(folder)
        || (!tree.covers(path) && context.node().origins.findMount(path).isPresent())) {
      return false;
    }
    boolean browsing = reply.mayBrowse(context);
    if (slashed && browsing) {
      new FolderPage(context, reply).serveListing();
    } else if (slashed && tree.isTop(folder)) {
      new FolderPage(context, reply).serveWelcome();
    } else if (!slashed
        && context.signer().canLink()
        && (browsing ? tree.isFolder(folder) : tree.isTop(folder))) {
      context.reply().redirect(context.redirectTarget(folder));
    } else {
      return false;
    }
    return true;
  }
}
