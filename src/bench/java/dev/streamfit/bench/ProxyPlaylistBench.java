package dev.streamfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Measures what a two-hour playlist takes on the wire, beside nginx's compression of the origin's.
 */
public final class ProxyPlaylistBench {
  private static final int SEGMENTS = 3600;
  private static final String KEY = "a key for this benchmark";

  private ProxyPlaylistBench() {}

  public static void main(String[] args) throws Exception {
    Table table =
        new Table(
            "kB with Accept-Encoding: gzip",
            "Segments of 2 s",
            "Origin",
            "Adapted",
            "Adapted and signed");
    try (ProxyScratch scratch = new ProxyScratch()) {
      String start = scratch.hls(Shared.clip("bunny.mp4"), 2, 2, "scale=640:-2");
      String segment =
          "location ~ /part\\d+\\.ts$ { try_files " + start.replace(".m3u8", "0.ts") + " =404; }";
      try (Nginx origin =
          Nginx.serving(
              scratch.folder,
              scratch.folder,
              "gzip on; gzip_types *; gzip_comp_level 6;" + segment)) {
        table.row(sizes(scratch, origin, "Equal lengths", at -> 2));
        Random random = new Random(1);
        table.row(
            sizes(scratch, origin, "Lengths that vary", at -> (45 + random.nextInt(11)) / 25.0));
      }
    }
  }

  private static Object[] sizes(
      ProxyScratch scratch, Nginx origin, String name, IntToDoubleFunction seconds)
      throws IOException {
    Files.writeString(
        scratch.folder.resolve("long.m3u8"),
        IntStream.range(0, SEGMENTS)
            .mapToObj(
                at ->
                    String.format(
                        Locale.ROOT, "#EXTINF:%f,%npart%d.ts%n", seconds.applyAsDouble(at), at))
            .collect(
                Collectors.joining(
                    "",
                    "#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-TARGETDURATION:2\n",
                    "#EXT-X-ENDLIST\n")));
    String target = "/long.m3u8?kbps=200";
    String signed =
        Run.streamfit("serve", "--signing-key", KEY, "--sign", target).succeeded().out().strip();
    double adapted;
    try (ServeProcess proxy = scratch.serve(origin)) {
      adapted = kilobytes(proxy.url(target));
    }
    try (ServeProcess proxy = scratch.serve(origin, "--signing-key", KEY)) {
      return new Object[] {
        name, kilobytes(origin + "/long.m3u8"), adapted, kilobytes(proxy.url(signed))
      };
    }
  }

  private static double kilobytes(String url) {
    Rig.Answer answer = Rig.send("GET", url, "Accept-Encoding", "gzip").ok();
    assertThat(answer.adaptation()).doesNotContain("passthrough");
    return answer.body().length / 1000.0;
  }
}
