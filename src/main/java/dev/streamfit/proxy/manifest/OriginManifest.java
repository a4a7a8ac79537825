package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.Secrets;
import dev.streamfit.proxy.request.RequestContext;
import io.undertow.util.Headers;
import java.util.Map;

/** A playlist or an MPD as an origin gave it. */
record OriginManifest(FetchedResource fetched, String url, String text, Secrets secrets) {
  static OriginManifest of(RequestContext context, FetchedResource fetched) {
    Origins origins = context.node().origins;
    Secrets secrets = origins.mountOf(fetched.target()).secrets();
    // Masking the bytes has missed the secrets if they are UTF-16.
    String text = secrets.mask(TextFiles.decode(fetched.bytes()));
    return new OriginManifest(fetched, origins.urlOf(fetched.target()), text, secrets);
  }

  String name() {
    return Request.parse(fetched.target()).name();
  }

  /** Reads it as a playlist, whose master has the variables {@code imported}. */
  HlsPlaylist playlist(Map<String, String> imported) {
    return new HlsPlaylist(name(), url, text, imported, secrets.masksByName());
  }

  boolean forbidsTransform() {
    return CacheRules.forbidsTransform(fetched.headers());
  }

  /** Replies with an edited text, as the origin's own bytes if nothing has changed. */
  void send(RequestContext context, String defaultType, String adaptation, String edited) {
    String type = fetched.header(Headers.CONTENT_TYPE).replaceFirst(";.*", "");
    boolean keepsType = MediaTypes.isManifest(type) && MediaTypes.isManifest(defaultType);
    boolean unchanged = edited.equals(TextFiles.decode(fetched.bytes()));
    byte[] body = unchanged ? fetched.bytes() : edited.getBytes(UTF_8);
    context.sendGenerated(fetched, keepsType ? type : defaultType, adaptation, body);
  }
}
