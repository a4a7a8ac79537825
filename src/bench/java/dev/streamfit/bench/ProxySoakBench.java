package dev.streamfit.bench;

import dev.streamfit.proxy.FakeOrigin;
import dev.streamfit.proxy.Fixtures;
import dev.streamfit.proxy.Rig;
import dev.streamfit.proxy.ServeProcess;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Sends uncached requests, a third good, a third truncated and a third abandoned, and watches
 * memory and threads.
 */
public final class ProxySoakBench {
  private static final int STAGES = 10;
  private static final int VIEWERS = 4;
  private static final int SEGMENTS = 12;

  private ProxySoakBench() {}

  public static void main(String[] args) throws Exception {
    int requests = args.length > 0 ? Integer.parseInt(args[0]) : 2000;
    Fixtures.fromBase(
        "soak/index.m3u8",
        "-s 160x90 -r 10 -c:v libx264 -b:v 600k -g 10 -sc_threshold 0 -c:a copy -f hls -hls_time 1 -hls_playlist_type vod");
    try (ProxyScratch scratch = new ProxyScratch();
        FakeOrigin origin = new FakeOrigin(Fixtures.ROOT);
        ServeProcess proxy = scratch.serve(origin, "--cache-size", "5MB")) {
      origin.hook(ProxySoakBench::answer);
      AtomicInteger wrong = new AtomicInteger();
      ExecutorService viewers = Executors.newFixedThreadPool(VIEWERS);
      System.out.println("requests\tresident MB\tthreads\twrong answers");
      for (int stage = 0; stage < STAGES; stage++) {
        List<Callable<Boolean>> asks =
            IntStream.range(stage * requests / STAGES, (stage + 1) * requests / STAGES)
                .mapToObj(at -> (Callable<Boolean>) () -> isRight(proxy, at))
                .toList();
        for (Future<Boolean> right : viewers.invokeAll(asks)) {
          wrong.addAndGet(right.get() ? 0 : 1);
        }
        System.out.println(
            (stage + 1) * requests / STAGES
                + "\t"
                + proxy.status("VmRSS") / 1000
                + "\t"
                + proxy.status("Threads")
                + "\t"
                + wrong);
      }
      viewers.shutdown();
    }
  }

  /** Each answer ends in a null packet with the request's number, so none is ever in the cache. */
  private static boolean answer(com.sun.net.httpserver.HttpExchange exchange) throws IOException {
    int number = Integer.parseInt(exchange.getRequestURI().getQuery().substring("n=".length()));
    byte[] whole = Fixtures.bytes(exchange.getRequestURI().getPath());
    int kept = number % 6 == 1 ? whole.length / 2 - 77 : whole.length;
    byte[] body =
        ByteBuffer.allocate(kept + 188)
            .put(whole, 0, kept)
            .putInt(0x471fff10)
            .putInt(number)
            .array();
    if (number % 6 == 4) {
      return FakeOrigin.breakOff(exchange, body, number % 4 == 0);
    }
    exchange.sendResponseHeaders(200, body.length);
    exchange.getResponseBody().write(body);
    return true;
  }

  /** Half of the truncated segments are short files, and half are transfers that break off. */
  private static boolean isRight(ServeProcess proxy, int number) throws Exception {
    String path = "/soak/index" + number / 6 % SEGMENTS + ".ts";
    String url = proxy.url(path + "?n=" + number + "&kbps=" + (number % 2 == 0 ? 300 : 150));
    if (number % 3 == 2) {
      Socket leaving = Rig.ask(url);
      Thread.sleep(number % 40);
      leaving.close();
      return true;
    }
    Rig.Answer answer = Rig.send("GET", url);
    if (number % 6 == 4 || answer.status() != 200) {
      return number % 3 == 1
          && (answer.status() == 502 || (number % 6 == 1 && answer.status() == 400));
    }
    List<Long> times = pictureTimes(answer.body());
    List<Long> source = pictureTimes(Fixtures.bytes(path));
    return answer.body().length % 188 == 0
        && source.containsAll(times)
        && times.size() >= (number % 3 == 0 ? source.size() / 4 : 1);
  }

  /** The presentation times of a transport stream's video, which tell one segment from another. */
  private static List<Long> pictureTimes(byte[] stream) {
    List<Long> times = new ArrayList<>();
    ByteBuffer bytes = ByteBuffer.wrap(stream);
    for (int at = 0; at + 188 <= stream.length; at += 188) {
      int payload = at + ((stream[at + 3] & 0x20) == 0 ? 4 : 5 + (stream[at + 4] & 0xff));
      if ((stream[at + 1] & 0x40) != 0
          && payload + 14 <= at + 188
          && bytes.getInt(payload) == 0x1e0) {
        times.add(Integer.toUnsignedLong(bytes.getInt(payload + 10)));
      }
    }
    return times;
  }
}
