package dev.streamfit.proxy.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.io.BundledResources;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Reply;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;

/** Sends one request's page, and knows which port the request came to. */
public final class PageReply {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
          + "media-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'";

  private static final String LAYOUT = BundledResources.text(PageReply.class, "page.html");

  private final boolean admin;
  private volatile boolean sent;

  public PageReply(boolean admin) {
    this.admin = admin;
  }

  boolean isAdmin() {
    return admin;
  }

  /** Whether the response is a page of ours, which no header from an origin could prove. */
  public boolean isSent() {
    return sent;
  }

  /** The operator's own folders need {@code browse}, unless the operator is the one who looks. */
  public boolean mayBrowse(RequestContext context) {
    return admin || context.node().config.browse || context.node().config.mounts.isEmpty();
  }

  void send(RequestContext context, int status, String title, Html head, Html body) {
    PageLinks links = new PageLinks(context, this);
    byte[] page =
        Html.of(LAYOUT, title, links.asset("pages.css"), head, links.trail(), body)
            .markup()
            .getBytes(UTF_8);
    String type = "text/html; charset=utf-8";
    Reply reply = context.reply();
    sent = true;
    reply
        .headers()
        .put(Headers.CONTENT_SECURITY_POLICY, admin ? POLICY + "; frame-ancestors 'none'" : POLICY)
        .put(Headers.X_CONTENT_TYPE_OPTIONS, "nosniff")
        .put(Headers.REFERRER_POLICY, "same-origin")
        .put(Headers.CACHE_CONTROL, "private, no-cache");
    if (status == 200) {
      reply.sendText(type, page);
      return;
    }
    reply.headers().put(Headers.CONTENT_TYPE, type).put(Headers.CONTENT_LENGTH, page.length);
    reply.status(status);
    reply.write(page, 0, page.length);
    reply.finish();
  }

  /** A failure's line, as a page. */
  public void sendFailure(RequestContext context, HttpFailure failure) {
    String title =
        switch (failure.status()) {
          case 403 -> "Not allowed";
          case 404 -> "Not found";
          default -> "This cannot be shown";
        };
    send(
        context,
        failure.status(),
        title,
        Html.NONE,
        Html.of(
            "<main class=\"text\"><h1>{0}</h1><p id=\"message\" role=\"alert\">{1}</p></main>",
            title, String.valueOf(failure.getMessage())));
  }
}
