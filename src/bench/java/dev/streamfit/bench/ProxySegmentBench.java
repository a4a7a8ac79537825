package dev.streamfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** Times an uncached 4 s 720p segment at 400 kbit/s, beside starting ffmpeg on it. */
public final class ProxySegmentBench {
  private static final int KBPS = 400;
  private static final int WARM_UP_ROUNDS = 1;
  private static final int ROUNDS = 3;

  private ProxySegmentBench() {}

  public static void main(String[] clips) throws Exception {
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "");
        ServeProcess proxy = scratch.serve(origin, "--cache-size", "off")) {
      System.out.println("clip\tffmpeg s\tfrom a playlist s\tratio\talone s\tratio");
      for (String clip :
          clips.length > 0 ? clips : new String[] {"bunny.mp4", "dog.mp4", "bedroom.mp4"}) {
        String playlist = scratch.hls(Shared.clip(clip), 4, 4, "scale=1280:720,setsar=1");
        String segment = playlist.replace(".m3u8", "0.ts");
        String listed = Rig.send("GET", proxy.url(playlist + "?kbps=" + KBPS)).links().get(0);
        List<Callable<?>> ways =
            List.of(
                () -> scratch.plainFfmpeg(origin + segment, KBPS),
                () -> adapted(listed),
                () -> adapted(proxy.url(segment + "?kbps=" + KBPS)));
        List<List<Double>> times = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
          for (int way = 0; way < ways.size(); way++) {
            long start = System.nanoTime();
            ways.get(way).call();
            times.get(way).add((System.nanoTime() - start) / 1e9);
          }
        }
        double[] seconds =
            times.stream()
                .mapToDouble(each -> ProxyScratch.median(each.subList(WARM_UP_ROUNDS, each.size())))
                .toArray();
        System.out.printf(
            Locale.ROOT,
            "%s\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f%n",
            clip,
            seconds[0],
            seconds[1],
            seconds[1] / seconds[0],
            seconds[2],
            seconds[2] / seconds[0]);
      }
    }
  }

  private static Object adapted(String url) {
    return assertThat(Rig.send("GET", url).ok().adaptation()).contains("kbps=" + KBPS);
  }
}
