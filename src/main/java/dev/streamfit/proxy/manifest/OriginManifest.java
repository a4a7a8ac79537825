package dev.streamfit.proxy.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.hls.HlsPlaylist;
import dev.streamfit.proxy.http.CacheRules;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.FetchedResource;
import dev.streamfit.proxy.origin.Origins;
import dev.streamfit.proxy.origin.Secrets;
import java.util.Map;

/** A playlist or an MPD as an origin gave it. */
record OriginManifest(FetchedResource fetched, String url, String text, Secrets secrets) {
  static OriginManifest of(FetchedResource fetched, Origins origins) {
    Secrets secrets = origins.mountOf(fetched.target()).secrets();
    // Its bytes were masked already, but not if they are UTF-16.
    return new OriginManifest(
        fetched,
        origins.urlOf(fetched.target()),
        secrets.mask(TextFiles.decode(fetched.bytes())),
        secrets);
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

  /** The body for a version of it: the origin's own bytes, if nothing has changed. */
  byte[] body(String edited) {
    return edited.equals(TextFiles.decode(fetched.bytes()))
        ? fetched.bytes()
        : edited.getBytes(UTF_8);
  }
}
