package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Origins and players that use the less common parts of HTTP and HLS. */
@NeedsPrograms
class OriginHabitsTest extends BehindAProxy {
  @Test
  void cookiesThatHttp2SplitsReachTheOriginInOneField() throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(rig.url(shortFile)))
            .headers("Cookie", "a=1", "Cookie", "b=2")
            .build();
    // The first request is the upgrade.
    client.send(request, HttpResponse.BodyHandlers.discarding());

    assertThat(client.send(request, HttpResponse.BodyHandlers.discarding()).version())
        .isEqualTo(HttpClient.Version.HTTP_2);
    assertThat(origin.seen().get(1).headers().get("Cookie")).containsExactly("a=1; b=2");
  }

  @Test
  void aCookieThatARedirectSetsReachesItsTargetAndTheViewer() {
    String playlist = Fixtures.ts();
    origin.hook(
        exchange ->
            exchange.getRequestURI().getPath().equals("/login.m3u8")
                ? FakeOrigin.reply(
                    exchange, 302, "Location", playlist, "Set-Cookie", "s=new; Path=/")
                : !"a=1; s=new".equals(exchange.getRequestHeaders().getFirst("Cookie"))
                    && FakeOrigin.reply(exchange, 403));

    Rig.Answer answer = rig.get("/login.m3u8?kbps=300", "Cookie", "s=old; a=1");

    assertThat(answer.header("Location")).isEqualTo(playlist + "?kbps=300");
    assertThat(answer.header("Set-Cookie")).isEqualTo("s=new; Path=/");
  }

  @Test
  void aBodyThatBreaksOffResetsAnUpgradedRequest() {
    origin.hook(exchange -> FakeOrigin.breakOff(exchange, Fixtures.bytes(shortFile), true));

    var answer =
        HttpClient.newHttpClient()
            .sendAsync(
                HttpRequest.newBuilder(URI.create(rig.url(shortFile))).build(),
                HttpResponse.BodyHandlers.ofByteArray());

    assertThatThrownBy(() -> answer.get(Hang.SECONDS, TimeUnit.SECONDS))
        .hasCauseInstanceOf(IOException.class);
  }

  @Test
  void aFileWithOnlyADateIsMadeOnceForEachLogin() {
    byte[] bytes = Fixtures.bytes(shortFile);
    origin.hook(
        exchange -> {
          exchange.getResponseHeaders().set("Last-Modified", "Mon, 01 Jun 2020 10:00:00 GMT");
          exchange.sendResponseHeaders(200, bytes.length);
          exchange.getResponseBody().write(bytes);
          return true;
        });
    String target = shortFile + "?kbps=200";
    rig.get(target, "X-Request-Id", "1").ok();

    assertThat(rig.get(target, "X-Request-Id", "2").header("Cache-Status")).contains("hit");
    assertThat(rig.get(target, "Cookie", "user=b").header("Cache-Status")).contains("miss");
  }

  @Test
  void corsHeadersThatA304LacksStillHold() {
    Fixtures.ts();
    origin.hook(
        exchange -> {
          if (!exchange.getRequestHeaders().containsKey("If-None-Match")) {
            exchange
                .getResponseHeaders()
                .set(
                    "Access-Control-Allow-Origin", exchange.getRequestHeaders().getFirst("Origin"));
          }
          return false;
        });

    for (String page : List.of("https://a.example", "https://a.example", "https://b.example")) {
      assertThat(
              rig.get("/ts/index0.ts?kbps=300", "Origin", page)
                  .header("Access-Control-Allow-Origin"))
          .isEqualTo(page);
    }
  }

  @Test
  void aBodyThatIsFetchedAgainHoldsNoWorker() {
    Fixtures.ts();
    rig.get("/ts/index0.ts?kbps=300").ok();
    AtomicReference<Double> busy = new AtomicReference<>();
    origin.hook(
        exchange -> {
          if (!exchange.getRequestHeaders().containsKey("If-None-Match")) {
            busy.set(rig.metric("streamfit_workers_busy"));
          }
          return false;
        });

    rig.get("/ts/index0.ts?kbps=200").ok();

    assertThat(busy.get()).isZero();
  }

  @Test
  void theDefaultRateLeavesAVariantInAnotherCodecAlone() {
    restart(origin, "default-kbps=auto");
    Fixtures.ts();
    String master =
        Fixtures.write(
            "ts/codecs.m3u8",
            """
            #EXTM3U
            #EXT-X-STREAM-INF:BANDWIDTH=680000,CODECS="avc1.64000d,mp4a.40.2"
            index.m3u8
            #EXT-X-STREAM-INF:BANDWIDTH=900000,CODECS="hvc1.1.6.L63.90,mp4a.40.2"
            index.m3u8?hevc
            """);

    String variant =
        rig.get(master).links().stream()
            .filter(url -> url.contains("hevc"))
            .findAny()
            .orElseThrow();

    assertThat(rig.get(variant).links()).isNotEmpty().allMatch(url -> url.endsWith(".ts"));
  }

  @Test
  void aRateRemovesWhatIsAboveItEvenIfNothingCanBeAdded() {
    Fixtures.fmp4();
    String master =
        Fixtures.write(
            "fmp4/capped.m3u8",
            """
            #EXTM3U
            #EXT-X-STREAM-INF:BANDWIDTH=45000,CODECS="avc1.64000d,mp4a.40.2"
            index.m3u8?low
            #EXT-X-STREAM-INF:BANDWIDTH=3000000,CODECS="avc1.64000d,mp4a.40.2"
            index.m3u8?high
            """);

    assertThat(rig.get(master + "?kbps=50").links()).singleElement().asString().endsWith("?low");
  }

  private static String window(String folder, int first, String end) {
    return "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:"
        + first
        + IntStream.range(first, first + 3)
            .mapToObj(at -> "\n#EXTINF:2,\n/" + folder + "/index" + at + ".ts")
            .collect(Collectors.joining())
        + "\n"
        + end;
  }

  @Test
  void aLiveSegmentKeepsItsUrlWhenTheStreamEnds() {
    Fixtures.ts();
    String live = Fixtures.write("ending.m3u8", window("ts", 0, "")) + "?kbps=140";
    List<String> before = rig.get(live).links();

    Fixtures.write("ending.m3u8", window("ts", 1, "#EXT-X-ENDLIST\n"));

    assertThat(rig.get(live).links()).startsWith(before.get(1), before.get(2));
  }

  @Test
  void liveChannelsAtOnePathGetTheirOwnPlans() {
    Fixtures.ts();
    Fixtures.hls("tall", "-c:v libx264 -preset ultrafast -vf transpose -b:v 500k -g 60");
    origin.hook(
        exchange -> {
          String query = exchange.getRequestURI().getQuery();
          if (query != null) {
            byte[] text = window(query.replace("channel=", ""), 0, "").getBytes();
            exchange.sendResponseHeaders(200, text.length);
            exchange.getResponseBody().write(text);
          }
          return query != null;
        });

    assertThat(aspect(rig.get("/live.m3u8?channel=ts&kbps=250"))).isGreaterThan(1);
    assertThat(aspect(rig.get("/live.m3u8?channel=tall&kbps=250"))).isLessThan(1);
  }

  private static double aspect(Rig.Answer playlist) {
    String[] sides =
        playlist
            .ok()
            .adaptation()
            .replaceAll(".*width=(\\d+), height=(\\d+).*", "$1 $2")
            .split(" ");
    return Double.parseDouble(sides[0]) / Double.parseDouble(sides[1]);
  }
}
