package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The proxy as a client of its origin. */
@NeedsPrograms
class OriginTest extends BehindAProxy {
  @Test
  void anOriginThatFailsStallsOrIsDownIsReportedAsSuch() {
    origin.hook(exchange -> FakeOrigin.reply(exchange, 500));
    assertThat(rig.get(shortFile).status()).isEqualTo(500);
    assertThat(rig.get(shortFile + "?kbps=300").status()).isEqualTo(502);

    restart(origin, "origin-timeout=300ms");
    origin.hook(exchange -> Hang.opens(new CountDownLatch(1)));
    assertThat(rig.get(shortFile).status()).isEqualTo(504);

    assertThat(rig.get("/_streamfit/health").status()).isEqualTo(200);

    // With so short a time-out, a slow refusal would pass for a stall.
    restart(origin);
    origin.close();
    assertThat(rig.get(shortFile).status()).isEqualTo(502);
    assertThat(rig.get("/_streamfit/health").status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBodyThatBreaksOffCannotPassForAWholeOne(boolean chunked) {
    origin.hook(
        exchange -> FakeOrigin.breakOff(exchange, Fixtures.bytes("/ts/index0.ts"), chunked));
    Fixtures.ts();

    assertThatThrownBy(() -> rig.get("/ts/index0.ts")).isInstanceOf(UncheckedIOException.class);
    assertThat(rig.get("/ts/index0.ts?kbps=300").status()).isEqualTo(502);
  }

  private static String cutShort(String name, String options) throws IOException {
    byte[] whole = Fixtures.bytes(Fixtures.fromBase(name, options));
    Files.write(Fixtures.file("/cut-" + name), Arrays.copyOf(whole, whole.length * 2 / 3));
    return "/cut-" + name + "?kbps=200";
  }

  @Test
  void aFileThatIsShorterThanItsIndexIsRefusedAtOnce() throws IOException {
    Rig.Answer answer = rig.get(cutShort("index-first.mp4", "-c copy -movflags faststart"));

    assertThat(answer.status()).isEqualTo(502);
    assertThat(answer.text()).contains("cut short");
  }

  @Test
  void aTranscodeThatFailsMidwayResetsTheConnectionAndIsNotKept() throws IOException {
    String target = cutShort("no-index.flv", "-c copy");

    assertThatThrownBy(() -> rig.get(target)).isInstanceOf(UncheckedIOException.class);
    Rig.await("nothing is kept", () -> rig.metric("streamfit_cache_bytes") == 0);
  }

  @Test
  void theOriginSeesItsQueryTheViewersCredentialsAndWhoAsks() {
    restart(origin + "/ts?site=7");
    Fixtures.ts();
    rig.get(
            "/index0.ts?token=a%2Fb&kbps=300&x",
            "Authorization", "Bearer me", "Cookie", "a=b", "X-Forwarded-For", "192.0.2.1")
        .ok();
    FakeOrigin.Seen seen = origin.seen().get(0);

    assertThat(seen.target()).isEqualTo("/ts/index0.ts?token=a%2Fb&x&site=7");
    assertThat(seen.headers().get("Authorization")).containsExactly("Bearer me");
    assertThat(seen.headers().get("Cookie")).containsExactly("a=b");
    assertThat(seen.headers().get("X-Forwarded-For")).containsExactly("192.0.2.1, 127.0.0.1");
    assertThat(seen.headers().get("X-Forwarded-Proto")).containsExactly("http");

    restart(origin.toString().replace("//", "//me:s%40cret@"));
    rig.get(shortFile).ok();
    assertThat(origin.seen().get(1).headers().get("Authorization"))
        .containsExactly("Basic bWU6c0BjcmV0");
  }

  @Test
  void aQueryWithCharactersThatBrowsersLeaveUnescapedReachesTheOrigin() throws IOException {
    try (Socket socket = Rig.ask(rig.url("/short.mp4?acl=a|b&list[]=%26"))) {
      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
          .isEqualTo("HTTP/1.1 200");
    }
    assertThat(origin.seen().get(0).target()).isEqualTo("/short.mp4?acl=a%7Cb&list%5B%5D=%26");
  }

  @Test
  void redirectsLeadBackThroughTheProxy() {
    Fixtures.ts();
    origin.hook(
        exchange ->
            exchange.getRequestURI().getPath().startsWith("/old/")
                && FakeOrigin.reply(
                    exchange,
                    301,
                    "Location",
                    origin + exchange.getRequestURI().getPath().replace("old", "ts")));

    assertThat(rig.get("/old/index0.ts").header("Location")).isEqualTo("/ts/index0.ts");
    assertThat(rig.get("/old/index.m3u8?kbps=300").header("Location"))
        .isEqualTo("/ts/index.m3u8?kbps=300");
    assertThat(rig.get("/old/index0.ts?kbps=300").ok().adaptation()).contains("kbps=300");
  }

  @Test
  void aPostIsRelayedAndOtherMethodsAreRefused() throws IOException {
    origin.hook(
        exchange ->
            FakeOrigin.reply(
                exchange,
                201,
                "Echo",
                new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
    try (Socket socket =
        Rig.raw(
            rig.url(""),
            "POST /licence HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: 5\r\n\r\nhello")) {
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 201")
          .contains("Echo: hello");
    }
    assertThat(Rig.send("DELETE", rig.url(shortFile)).status()).isEqualTo(405);
  }

  @Test
  void manyRequestsAtOnceAllGetThrough() {
    CountDownLatch arrived = new CountDownLatch(200);
    origin.hook(
        exchange -> {
          arrived.countDown();
          return !Hang.opens(arrived);
        });
    String small = Fixtures.write("small.txt", "small");
    List<CompletableFuture<Rig.Answer>> answers =
        IntStream.range(0, 200).mapToObj(unused -> rig.getLater(small)).toList();

    assertThat(answers)
        .allSatisfy(answer -> assertThat(answer.join().ok().text()).isEqualTo("small"));
  }
}
