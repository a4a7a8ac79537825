package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.http.Digests;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sharing, admission, and viewers who leave. */
@NeedsPrograms
class LoadTest {
  @TempDir Path work;
  private FakeOrigin origin;
  private Rig rig;
  private List<String> segments;
  private final CountDownLatch release = new CountDownLatch(1);
  private volatile boolean held;

  /**
   * Starts a proxy with one worker, and 90 cheap segments of a file that it reads while it works.
   */
  private void start(String... settings) throws IOException {
    origin = new FakeOrigin(Fixtures.ROOT);
    rig =
        new Rig(
            origin,
            work,
            Stream.concat(Stream.of("workers=1"), Stream.of(settings)).toArray(String[]::new));
    Fixtures.base();
    String file = Fixtures.make("long.mp4", "-stream_loop 29 -i @/base.mp4 -c copy");
    segments =
        rig.get(file + "/media.m3u8?kbps=200&sf_make=playlist&sf=1_encode_64x36_3_10-1_1-1_0_0")
            .links();
  }

  /** From now on a worker that reads far into the file waits for {@link #release}. */
  private void holdWorkers() {
    origin.hook(
        exchange -> {
          boolean far =
              String.valueOf(exchange.getRequestHeaders().getFirst("Range"))
                  .matches("bytes=\\d{7,}-.*");
          if (far) {
            held = true;
          }
          return far && !Hang.opens(release);
        });
  }

  /** A worker counts as busy before it has decided whether to hurry, so it must also be held. */
  private void awaitLoad(int busy, int queued) {
    Rig.await(
        busy + " busy and " + queued + " queued",
        () ->
            held
                && rig.metric("streamfit_workers_busy") == busy
                && rig.metric("streamfit_queue_length") == queued);
  }

  @AfterEach
  void stop() {
    release.countDown();
    if (rig != null) {
      rig.close();
      origin.close();
    }
  }

  @Test
  void viewersShareOneTranscodeWhichOutlivesTheFirstToAsk() throws IOException {
    start();
    holdWorkers();
    Socket first = Rig.ask(segments.get(40));
    awaitLoad(1, 0);

    List<CompletableFuture<Rig.Answer>> others =
        IntStream.range(0, 5).mapToObj(unused -> rig.getLater(segments.get(40))).toList();
    Rig.await("all have been admitted", () -> rig.metric("streamfit_segment_waiters") == 6);
    first.close();
    Rig.await(
        "the first has left", () -> rig.metric("streamfit_requests_total{status=\"499\"}") == 1);
    release.countDown();

    assertThat(others)
        .allSatisfy(
            answer -> assertThat(answer.join().ok().header("Cache-Status")).endsWith("collapsed"));
    assertThat(others.stream().map(answer -> Digests.of(answer.join().body())).distinct())
        .hasSize(1);
    assertThat(rig.metric("streamfit_transcodes_total")).isEqualTo(1);
  }

  @Test
  void subtitlesDoNotWaitForATranscode() throws IOException {
    Fixtures.write("load.srt", "1\n00:00:01,000 --> 00:00:02,000\nHello\n");
    start();
    holdWorkers();
    CompletableFuture<Rig.Answer> video = rig.getLater(segments.get(40));
    awaitLoad(1, 0);
    assertThat(rig.get("/long.mp4/0.vtt?sf_make=text&sf_text=load.srt").ok().text())
        .contains("Hello");
    assertThat(video).isNotDone();
  }

  @Test
  void twentyQuickSeeksLeaveNoWorkBehind() throws IOException {
    start("queue=30");
    holdWorkers();
    Socket atWork = Rig.ask(segments.get(20));
    awaitLoad(1, 0);
    List<Socket> queued = new ArrayList<>();
    for (int seek = 1; seek < 20; seek++) {
      queued.add(Rig.ask(segments.get(20 + 3 * seek)));
    }
    awaitLoad(1, 19);
    for (Socket seek : queued) {
      seek.close();
    }
    awaitLoad(1, 0);
    // Last, since leaving aborts its download, and so frees the worker for one that is queued.
    atWork.close();
    Rig.await("all have left", () -> rig.metric("streamfit_requests_total{status=\"499\"}") == 20);
    release.countDown();
    awaitLoad(0, 0);

    assertThat(rig.metric("streamfit_transcodes_total{outcome=\"cancelled\"}"))
        .isEqualTo(rig.metric("streamfit_transcodes_total"))
        .isEqualTo(1);
  }

  @Test
  void aCancelledHttp2StreamLeavesTheQueue() throws IOException {
    start();
    holdWorkers();
    rig.getLater(segments.get(20));
    awaitLoad(1, 0);
    HttpClient client = HttpClient.newHttpClient();
    assertThat(
            client
                .sendAsync(
                    HttpRequest.newBuilder(URI.create(rig.url("/_streamfit/health"))).build(),
                    HttpResponse.BodyHandlers.discarding())
                .join()
                .version())
        .isEqualTo(HttpClient.Version.HTTP_2);
    var stream =
        client.sendAsync(
            HttpRequest.newBuilder(URI.create(segments.get(30))).build(),
            HttpResponse.BodyHandlers.discarding());
    awaitLoad(1, 1);
    stream.cancel(true);

    awaitLoad(1, 0);
    assertThat(rig.metric("streamfit_transcodes_total")).as("the worker is still held").isZero();
    Rig.await("it is logged", () -> rig.metric("streamfit_requests_total{status=\"499\"}") == 1);
  }

  @Test
  void overloadHurriesAndThenRefusesWhileTheRestStaysOpen() throws IOException {
    start("queue=2");
    holdWorkers();
    List<CompletableFuture<Rig.Answer>> admitted = new ArrayList<>();
    for (int at = 0; at < 3; at++) {
      admitted.add(rig.getLater(segments.get(20 + 10 * at)));
      awaitLoad(1, at);
    }
    Rig.Answer refused = rig.get(segments.get(70));

    assertThat(refused.status()).isEqualTo(503);
    assertThat(refused.header("Retry-After")).isEqualTo("2");
    assertThat(rig.get("/_streamfit/health").status()).isEqualTo(200);
    assertThat(rig.get(Fixtures.base()).ok().body()).isEqualTo(Fixtures.bytes("/base.mp4"));
    Rig.Answer master = rig.get(Fixtures.master(Fixtures.ts())).ok();
    assertThat(master.adaptation()).contains("reason=busy");
    assertThat(master.header("Cache-Control")).isEqualTo("no-store");
    release.countDown();
    admitted.forEach(answer -> answer.join().ok());
    assertThat(rig.metric("streamfit_transcodes_total{outcome=\"hurried\"}")).isEqualTo(1);
  }

  @Test
  void aViewerWhoWaitsOnAFastLink_isToldItsRateInPrivate() throws IOException {
    start();
    origin.hook(
        exchange -> {
          Thread.sleep(Answers.header(exchange, "Range").matches("bytes=\\d{7,}-.*") ? 350 : 0);
          return Answers.adding(exchange, "CDN-Cache-Control", "max-age=60");
        });
    Rig.Answer first = null;
    Rig.Answer second = null;
    // A pause of this machine between the two looks like a slow link, so it takes further pairs.
    for (int at = 40; second == null || !second.header("CMSD-Dynamic").contains("etp"); at += 3) {
      first = rig.get(segments.get(at)).ok();
      second = rig.get(segments.get(at + 1)).ok();
    }

    assertThat(first.header("CMSD-Dynamic")).doesNotContain("etp");
    assertThat(first.header("CDN-Cache-Control")).isEqualTo("max-age=60");
    assertThat(second.header("CDN-Cache-Control")).isEmpty();
    assertThat(second.header("Cache-Control")).isEqualTo("private, no-store");
    assertThat(rig.get(Fixtures.base()).header("CMSD-Dynamic"))
        .as("which clears it")
        .matches("\"streamfit\";rd=\\d+");
  }

  @Test
  void aFreeWorkerMakesTheNextSegmentAhead() throws IOException {
    start("prefetch=on");
    Rig.Answer mpd = rig.get(Fixtures.dash("timeline", "-use_timeline 1") + "?kbps=150");
    String template =
        mpd.resolve(
            mpd.find("media=\"([^\"]*kbps[^\"]*)").get(0).replace("$Number%05d$", "NUMBER"));
    List<String> numbered =
        List.of(template.replace("NUMBER", "00001"), template.replace("NUMBER", "00002"));
    for (List<String> links :
        List.of(segments, rig.get(Fixtures.ts() + "?kbps=200").links(), numbered)) {
      double before = rig.metric("streamfit_prefetches_total");
      rig.get(links.get(0)).ok();
      Rig.await("the next is made", () -> rig.metric("streamfit_prefetches_total") > before);

      assertThat(Rig.send("HEAD", links.get(1)).header("Cache-Status")).contains("hit");
    }
  }

  @Test
  void sixteenTranscodesFitASmallHeapThatIsCollectedAllTheTime() throws Exception {
    Fixtures.ts();
    List<String> options = List.of("-Xmx96m", "-Xmn2m", "-XX:TieredStopAtLevel=1");
    try (ServeProcess serve =
        new ServeProcess(
            options,
            "--origin",
            Fixtures.ROOT.toString(),
            "--cache-dir",
            work.toString(),
            "--workers",
            "16")) {
      ExecutorService viewers = Executors.newFixedThreadPool(16);
      List<Future<Rig.Answer>> answers =
          IntStream.range(0, 16)
              .mapToObj(
                  at ->
                      viewers.submit(
                          () ->
                              Rig.send(
                                  "GET",
                                  serve.url("/ts/index" + at % 4 + ".ts?kbps=" + (200 + at)))))
              .toList();
      viewers.shutdown();
      do {
        Witness.run(
            Path.of(System.getProperty("java.home"), "bin", "jcmd"),
            "-J-Dsun.tools.attach.attachTimeout=" + Hang.LIMIT.toMillis(),
            serve.pid(),
            "GC.run");
      } while (!viewers.awaitTermination(300, TimeUnit.MILLISECONDS));

      for (Future<Rig.Answer> answer : answers) {
        assertThat(answer.get().ok().adaptation()).contains("kbps=2");
      }
    }
  }
}
