package dev.streamfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Measures cache hits and pass-through of 500 kB bodies with wrk, beside nginx doing the same. */
public final class ProxyThroughputBench {
  private static final int WARM_UP_SECONDS = 10;
  private static final int SECONDS = 3;
  private static final int ROUNDS = 3;

  private ProxyThroughputBench() {}

  public static void main(String[] args) throws Exception {
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "expires 1h;");
        Nginx peer =
            new Nginx(
                scratch.folder,
                "proxy_cache_path cache keys_zone=bodies:1m; upstream origin { server "
                    + origin.toString().substring("http://".length())
                    + "; keepalive 64; }",
                "proxy_http_version 1.1; proxy_set_header Connection ''; proxy_buffer_size 128k; proxy_buffers 8 128k;"
                    + " location / { proxy_pass http://origin; } location /cached/ { proxy_cache bodies; proxy_pass http://origin/; }");
        ServeProcess proxy = scratch.serve(origin)) {
      String adapted =
          proxy.url(
              scratch
                  .hls(Shared.clip("bunny.mp4"), 4, 4, "scale=640:-2")
                  .replace(".m3u8", "0.ts?kbps=1000"));
      byte[] body = Rig.send("GET", adapted).ok().body();
      Files.write(scratch.folder.resolve("body.ts"), body);
      System.out.println("bodies of " + body.length + " bytes\tstreamfit /s\tnginx /s\tratio");
      compare("cache hit", adapted, peer + "/cached/body.ts");
      compare("pass-through", proxy.url("/body.ts"), peer + "/body.ts");
    }
  }

  private static void compare(String name, String ours, String theirs) {
    requestsPerSecond(ours, WARM_UP_SECONDS);
    List<Double> streamfit = new ArrayList<>();
    List<Double> nginx = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      nginx.add(requestsPerSecond(theirs, SECONDS));
      streamfit.add(requestsPerSecond(ours, SECONDS));
    }
    double ratio = ProxyScratch.median(streamfit) / ProxyScratch.median(nginx);
    System.out.printf(
        Locale.ROOT,
        "%s\t%.0f\t%.0f\t%.2f%n",
        name,
        ProxyScratch.median(streamfit),
        ProxyScratch.median(nginx),
        ratio);
  }

  private static double requestsPerSecond(String url, int seconds) {
    String report =
        Witness.run("wrk", "-t1", "-c16", "-d" + seconds + "s", "--timeout", "10s", url);
    assertThat(report).doesNotContain("Non-2xx", "Socket errors");
    return Double.parseDouble(report.replaceFirst("(?s).*Requests/sec:\\s*([\\d.]+).*", "$1"));
  }
}
