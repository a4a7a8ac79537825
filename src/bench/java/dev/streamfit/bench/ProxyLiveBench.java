package dev.streamfit.bench;

import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Players;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Plays a live HLS and a live DASH stream in Chromium, in renditions that the proxy adds, and
 * counts stalls.
 */
public final class ProxyLiveBench {
  private ProxyLiveBench() {}

  public static void main(String[] args) throws Exception {
    long seconds = args.length > 0 ? Long.parseLong(args[0]) : 600;
    Path source = Fixtures.file(Fixtures.base());
    try (ProxyScratch scratch = new ProxyScratch();
        Nginx origin = Nginx.serving(scratch.folder, scratch.folder, "");
        ServeProcess proxy = scratch.serve(origin);
        Players hls = new Players(scratch.folder);
        Players dash = new Players(scratch.folder)) {
      // Encoded as it goes, since copying a looped file would leave a hole in the timeline at each
      // turn.
      String coding =
          "-r 30 -af aresample=async=1000 -c:v libx264 -preset superfast -b:v 500k -g 60 -sc_threshold 0 -c:a aac -aac_coder fast -b:a 64k";
      String outputs =
          coding
              + " -f hls -hls_time 2 -hls_list_size 8 -hls_flags delete_segments+temp_file -master_pl_name master.m3u8 live.m3u8 "
              + coding
              + " -f dash -seg_duration 2 -window_size 10 live.mpd";
      List<String> command =
          new ArrayList<>(
              List.of(
                  "ffmpeg",
                  "-nostdin",
                  "-v",
                  "error",
                  "-re",
                  "-stream_loop",
                  "-1",
                  "-i",
                  source.toString()));
      command.addAll(List.of(outputs.split(" ")));
      Process encoder =
          new ProcessBuilder(command).directory(scratch.folder.toFile()).inheritIO().start();
      try {
        Rig.await("the stream has begun", () -> Files.exists(scratch.folder.resolve("live6.ts")));
        hls.start("watchLive", "hls.js", proxy.url("/master.m3u8"));
        dash.start("watchLive", "dash.js", proxy.url("/live.mpd"));
        TimeUnit.SECONDS.sleep(seconds);
        System.out.println("HLS in hls.js\t" + hls.browser().run("return liveReport()"));
        System.out.println("DASH in dash.js\t" + dash.browser().run("return liveReport()"));
      } finally {
        encoder.destroyForcibly().waitFor();
      }
    }
  }
}
