package dev.streamfit.bench;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import dev.streamfit.testing.Shared;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Measures each MPEG-TS segment's bytes on the wire against {@code kbps}, beside plain ffmpeg. */
public final class ProxyRateBench {
  private static final List<String> CLIPS =
      List.of("bikes.mp4", "bunny.mp4", "cups.mp4", "dog.mp4", "foreman.mp4", "juggle.mp4");

  private ProxyRateBench() {}

  public static void main(String[] args) throws Exception {
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "");
        ServeProcess proxy = scratch.serve(origin)) {
      System.out.println(
          "segment s\tkbit/s\tsegments\tmean error %\thighest %\tlowest %\tcounter packets %\tffmpeg mean %\tffmpeg highest %");
      for (int seconds : new int[] {4, 2}) {
        List<String> playlists = new ArrayList<>();
        for (String clip : CLIPS) {
          int whole =
              (int) Math.min(8, Witness.videoSeconds(Shared.clip(clip))) / seconds * seconds;
          if (whole > 0) {
            playlists.add(scratch.hls(Shared.clip(clip), seconds, whole, "scale=640:-2"));
          }
        }
        for (int kbps : new int[] {250, 400, 800}) {
          measure(scratch, origin, proxy, playlists, seconds, kbps);
        }
      }
    }
  }

  private static void measure(
      ProxyScratch scratch,
      Nginx origin,
      ServeProcess proxy,
      List<String> playlists,
      int seconds,
      int kbps)
      throws IOException {
    List<Double> ours = new ArrayList<>();
    List<Double> plain = new ArrayList<>();
    long spreadPackets = 0;
    long packets = 0;
    for (String playlist : playlists) {
      Rig.Answer listed = Rig.send("GET", proxy.url(playlist + "?kbps=" + kbps));
      List<String> sources = Rig.send("GET", origin + playlist).links();
      for (int at = 0; at < sources.size(); at++) {
        double budgetBytes = kbps * listed.durations().get(at) / 0.008;
        byte[] body = Rig.send("GET", listed.links().get(at)).ok().body();
        ours.add(100 * (body.length / budgetBytes - 1));
        plain.add(100 * (scratch.plainFfmpeg(sources.get(at), kbps) / budgetBytes - 1));
        packets += body.length / 188;
        // A packet that exists only to complete a continuity counter's cycle carries one byte.
        spreadPackets +=
            IntStream.range(0, body.length / 188)
                .filter(
                    packet ->
                        (body[188 * packet + 3] & 0x20) != 0
                            && body[188 * packet + 4] == (byte) 182)
                .count();
      }
    }
    System.out.printf(
        Locale.ROOT,
        "%d\t%d\t%d\t%.1f\t%+.1f\t%+.1f\t%.1f\t%.1f\t%+.1f%n",
        seconds,
        kbps,
        ours.size(),
        meanSize(ours),
        Collections.max(ours),
        Collections.min(ours),
        100.0 * spreadPackets / packets,
        meanSize(plain),
        Collections.max(plain));
  }

  private static double meanSize(List<Double> errors) {
    return errors.stream().mapToDouble(Math::abs).average().orElseThrow();
  }
}
