package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The proxy as a server. */
@NeedsPrograms
class HttpTest extends BehindAProxy {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void passingThroughKeepsBodiesRangesAndConditions(boolean folder) throws IOException {
    try (Nginx nginx = Nginx.serving(Fixtures.ROOT, work, "")) {
      restart(folder ? Fixtures.ROOT : nginx);
      byte[] bytes = Fixtures.bytes(shortFile);
      Rig.Answer whole = rig.get(shortFile).ok();
      Rig.Answer part = rig.get(shortFile, "Range", "bytes=100-199");

      assertThat(whole.body()).isEqualTo(bytes);
      assertThat(whole.adaptation()).isEmpty();
      assertThat(part.status()).isEqualTo(206);
      assertThat(part.body()).isEqualTo(Arrays.copyOfRange(bytes, 100, 200));
      assertThat(part.header("Content-Range")).isEqualTo("bytes 100-199/" + bytes.length);
      assertThat(rig.get(shortFile, "Range", "bytes=-10").body())
          .isEqualTo(Arrays.copyOfRange(bytes, bytes.length - 10, bytes.length));
      assertThat(rig.get(shortFile, "Range", "bytes=99999999-").status()).isEqualTo(416);
      assertThat(rig.get(shortFile, "If-None-Match", whole.header("ETag")).status()).isEqualTo(304);
      assertThat(rig.get(shortFile, "If-Modified-Since", whole.header("Last-Modified")).status())
          .isEqualTo(304);
      assertThat(rig.get(shortFile, "Range", "bytes=0-9", "If-Range", "\"old\"").body())
          .isEqualTo(bytes);
      assertThat(Rig.send("HEAD", rig.url(shortFile)).header("Content-Length"))
          .isEqualTo("" + bytes.length);
      assertThat(rig.get("/missing").status()).isEqualTo(404);
      assertThat(
              rig.get(
                      Fixtures.write("a b+é%.txt", "odd")
                          .replace("%", "%25")
                          .replace(" ", "%20")
                          .replace("é", "%C3%A9"))
                  .text())
          .isEqualTo("odd");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFileWithItsIndexAtTheEndIsHeldToARateWithOrWithoutRanges(boolean ranges) {
    if (!ranges) {
      origin.ignoreRanges();
    }
    Rig.Answer first = rig.get(shortFile + "?kbps=300").ok();
    Path file = Evidence.joined(work, List.of(first.body()));

    assertThat(first.adaptation())
        .matches("mode=[a-z]+, width=\\d+, height=\\d+, fps=[\\d.]+, quality=[\\d.]+, kbps=300");
    assertThat(first.header("Cache-Status")).isEqualTo("streamfit; fwd=miss");
    assertThat(first.header("Content-Length")).as("it is sent while it is made").isEmpty();
    assertThat(Witness.decodingErrors(file)).isEmpty();
    assertThat(first.body().length * 0.008 / Witness.videoSeconds(Fixtures.file(shortFile)))
        .isCloseTo(300, withinPercentage(6));
    assertThat(Witness.stream(file, "a").path("codec_name").asText()).isEqualTo("aac");

    Rig.Answer again = rig.get(shortFile + "?kbps=300", "Range", "bytes=1000-");
    assertThat(again.header("Cache-Status")).contains("hit");
    assertThat(again.body()).isEqualTo(Arrays.copyOfRange(first.body(), 1000, first.body().length));
    assertThat(rig.get(shortFile + "?kbps=300", "If-None-Match", again.header("ETag")).status())
        .isEqualTo(304);
  }

  @Test
  void headTellsTheDecisionWithoutABody() {
    Rig.Answer head = Rig.send("HEAD", rig.url(shortFile + "?kbps=300")).ok();

    assertThat(head.adaptation()).contains("kbps=300");
    assertThat(head.header("Content-Length")).isEmpty();
    assertThat(rig.metric("streamfit_transcodes_total")).isZero();
  }

  @Test
  void whatFitsOrCannotBeAdaptedPassesThroughWithTheReason() {
    String sound = Fixtures.fromBase("sound.m4a", "-t 1 -vn -c copy");
    String drm =
        Fixtures.fromBase(
            "drm.mp4",
            "-t 1 -c copy -encryption_scheme cenc-aes-ctr -encryption_key "
                + "12".repeat(16)
                + " -encryption_kid "
                + "34".repeat(16));
    Fixtures.ts();
    Map.of(
            shortFile + "?kbps=5000",
            "fits",
            "/ts/index0.ts?kbps=5000",
            "fits",
            sound + "?kbps=50",
            "unsupported",
            drm + "?kbps=100",
            "drm")
        .forEach(
            (target, reason) -> {
              Rig.Answer answer = rig.get(target).ok();
              assertThat(answer.adaptation()).startsWith("mode=passthrough, reason=" + reason);
              assertThat(answer.body()).isEqualTo(Fixtures.bytes(target.replaceFirst("\\?.*", "")));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "/short.mp4?kbps=abc, 400, is not a number",
    "/short.mp4?kbps=0, 400, is not a number",
    "/short.mp4?kbps=-5, 400, is not a number",
    "/short.mp4?kbps=, 400, is not a number",
    "/short.mp4?kbps=300&kbps=400, 400, twice",
    "/short.mp4?kbps=2, 400, cannot reach",
    "/ts/index.m3u8?kbps=2, 400, cannot be held",
    "/ts/index0.ts?kbps=300&sf_make=segment&sf=9_x, 400, sf:",
    "/ts/index0.ts?kbps=300&sf_make=segment&sf=1_encode_8000x4000_1_30-1_1-1_0_0, 200, ''",
    "/missing.mp4?kbps=300, 404, not found",
    "/missing.mp4/master.m3u8, 404, not found",
    "/missing.m3u8, 404, not found",
    "/empty.mp4?kbps=300, 502, is empty",
    "/text.mp4?kbps=300, 502, is not a video",
    "/text.ts?kbps=300, 502, is not a video",
    "/text.m3u8?kbps=300, 502, is not a playlist"
  })
  void aBadRequestGetsItsStatusAndOneLine(String target, int status, String words) {
    Fixtures.ts();
    Fixtures.write("empty.mp4", "");
    Stream.of("mp4", "ts", "m3u8")
        .forEach(extension -> Fixtures.write("text." + extension, "Not a video.\n".repeat(50)));
    Rig.Answer answer = rig.get(target);

    assertThat(answer.status()).as(answer.adaptation()).isEqualTo(status);
    if (status == 200) {
      assertThat(answer.adaptation()).contains("much smaller than its rendition");
    } else {
      assertThat(answer.text().lines())
          .singleElement()
          .asString()
          .contains(words)
          .doesNotContain("127.0.0.1");
    }
  }

  @Test
  void pagesMayReadAnswersAsTheOperatorOrTheOriginSays() {
    assertThat(
            rig.get("/missing?kbps=1", "Origin", "https://a.example")
                .header("Access-Control-Allow-Origin"))
        .isEqualTo("*");
    Rig.Answer preflight =
        Rig.send(
            "OPTIONS",
            rig.url("/missing"),
            "Origin",
            "https://a.example",
            "Access-Control-Request-Headers",
            "range");
    assertThat(preflight.status()).isEqualTo(204);
    assertThat(preflight.header("Access-Control-Allow-Headers")).isEqualTo("range");

    restart(origin, "cors=https://a.example");
    assertThat(
            rig.get(shortFile, "Origin", "https://a.example")
                .header("Access-Control-Allow-Credentials"))
        .isEqualTo("true");
    assertThat(
            rig.get(shortFile, "Origin", "https://b.example").header("Access-Control-Allow-Origin"))
        .isEmpty();

    origin.always("Access-Control-Allow-Origin", "https://c.example");
    assertThat(
            rig.get(Fixtures.ts(), "Origin", "https://a.example")
                .header("Access-Control-Allow-Origin"))
        .isEqualTo("https://c.example");
  }

  @Test
  void theListenerSpeaksTlsAndHttp2() throws Exception {
    Path cert = work.resolve("cert.pem");
    Path key = work.resolve("key.pem");
    Witness.run(
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-subj",
        "/CN=test",
        "-addext",
        "subjectAltName=IP:127.0.0.1",
        "-out",
        cert,
        "-keyout",
        key);
    restart(origin, "tls-cert=" + cert, "tls-key=" + key);
    java.security.KeyStore trusted = java.security.KeyStore.getInstance("JKS");
    trusted.load(null, null);
    trusted.setCertificateEntry(
        "test",
        java.security.cert.CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(cert))));
    javax.net.ssl.TrustManagerFactory trust = javax.net.ssl.TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    javax.net.ssl.SSLContext tls = javax.net.ssl.SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    Fixtures.ts();

    for (HttpClient.Version version : HttpClient.Version.values()) {
      HttpClient client = HttpClient.newBuilder().sslContext(tls).version(version).build();
      List<byte[]> bodies = new ArrayList<>();
      for (String target :
          List.of(
              shortFile,
              shortFile + "?kbps=200",
              shortFile + "?kbps=200",
              "/ts/index0.ts?kbps=300",
              "/ts/index0.ts?kbps=300")) {
        HttpResponse<byte[]> response =
            client.send(
                HttpRequest.newBuilder(URI.create(rig.url(target))).build(),
                HttpResponse.BodyHandlers.ofByteArray());
        assertThat(response.version()).isEqualTo(version);
        assertThat(response.statusCode()).isEqualTo(200);
        bodies.add(response.body());
      }
      assertThat(bodies.get(0)).isEqualTo(Fixtures.bytes(shortFile));
      assertThat(bodies.get(2)).isEqualTo(bodies.get(1));
      assertThat(bodies.get(4)).isEqualTo(bodies.get(3));
      rig.close();
      rig = new Rig(origin, work.resolve(version.name()), "tls-cert=" + cert, "tls-key=" + key);
    }
    try (Rig client = new Rig(rig.url(""), work)) {
      assertThat(client.get(shortFile).status())
          .as("an origin whose certificate is not trusted")
          .isEqualTo(502);
    }
  }

  @Test
  void aViewerWhoStopsReadingIsDropped() throws IOException {
    restart(origin, "client-timeout=300ms");
    Fixtures.write("large.bin", "x".repeat(20_000_000));
    try (Socket socket = askUntilAnswered(rig.url("/large.bin"))) {
      Rig.await("the request ends", () -> rig.accessLog().contains("/large.bin"));
      assertThatThrownBy(() -> socket.getInputStream().readAllBytes())
          .isInstanceOf(java.net.SocketException.class);
    }
  }

  /** The time-out also closes a connection whose request a slow machine has not yet read. */
  private Socket askUntilAnswered(String url) throws IOException {
    for (long deadline = System.nanoTime() + Hang.LIMIT.toNanos(); ; ) {
      assertThat(System.nanoTime()).as("a request gets in").isLessThan(deadline);
      Socket socket = Rig.ask(url);
      try {
        socket.getInputStream().read();
      } catch (java.net.SocketException reset) {
        // The origin knows whether that came before or after the request was read.
      }
      if (!origin.seen().isEmpty()) {
        return socket;
      }
      socket.close();
    }
  }

  @Test
  void aStopLetsAnswersFinishAndTheLogKeepsNoSecrets() {
    restart(origin, "stop-timeout=" + Hang.SETTING);
    CountDownLatch release = new CountDownLatch(1);
    origin.hook(exchange -> !Hang.opens(release));
    CompletableFuture<Rig.Answer> slow = rig.getLater(shortFile + "?token=secret");
    Rig.await("the request arrives", () -> !origin.seen().isEmpty());
    CompletableFuture<Void> stopped = CompletableFuture.runAsync(rig::close);
    Rig.await("health says so", () -> rig.get("/_streamfit/health").status() == 503);
    release.countDown();

    assertThat(slow.join().ok().body()).isEqualTo(Fixtures.bytes(shortFile));
    stopped.join();
    JsonNode line = Json.parse("log", rig.accessLog());
    assertThat(line.path("path").asText()).isEqualTo(shortFile);
    assertThat(line.path("bytes").asInt()).isEqualTo(Fixtures.bytes(shortFile).length);
    assertThat(rig.accessLog()).doesNotContain("secret");
    rig = new Rig(origin, work);
  }
}
