package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.net.httpserver.HttpExchange;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The HTTP around what is adapted: short ranges, long headers, rules for caches, compression. */
@NeedsPrograms
class OriginAnswersTest extends BehindAProxy {
  private static final String SEGMENT = "/ts/index0.ts?kbps=300";

  /** Answers each range with no more than a quarter of a segment. */
  private static boolean stingy(HttpExchange exchange, int totalBytes) throws IOException {
    Matcher range =
        Pattern.compile("bytes=(\\d+)-(\\d+)").matcher(Answers.header(exchange, "Range"));
    if (!range.matches()) {
      return false;
    }
    byte[] file = Fixtures.bytes(Answers.path(exchange));
    int total = Math.min(totalBytes, file.length);
    int first = Integer.parseInt(range.group(1));
    int end = Math.min(Math.min(first + 188 * 200, Integer.parseInt(range.group(2)) + 1), total);
    exchange
        .getResponseHeaders()
        .set("Content-Range", "bytes " + first + "-" + (end - 1) + "/" + total);
    return Answers.bytes(exchange, 206, Arrays.copyOfRange(file, first, end));
  }

  private String firstRange() {
    Rig.Answer playlist =
        rig.get(Fixtures.hls("ranges", "-t 4 -hls_flags single_file") + "?kbps=300");
    return playlist.links().get(0).replaceFirst("(_\\d+x\\d+)_\\d+_\\d+-", "$1_1_30-");
  }

  @Test
  void aShortRange_isCompleted() {
    String segment = firstRange();
    origin.hook(exchange -> stingy(exchange, Integer.MAX_VALUE));
    restart(origin);

    Path made =
        Evidence.joined(
            work, List.of(rig.get(segment.substring(segment.indexOf("/ranges"))).ok().body()));
    assertThat(Witness.packets(made, "v")).hasSize(60);
    assertThat(
            Witness.videoSeconds(
                Evidence.joined(work, List.of(rig.get(shortFile + "?kbps=200").ok().body()))))
        .isCloseTo(Witness.videoSeconds(Fixtures.file(shortFile)), within(0.2));
  }

  @Test
  void aRangeThatTheFileEndsWithin_failsAndIsNotKept() {
    String segment = firstRange();
    origin.hook(exchange -> stingy(exchange, 188 * 300));

    assertThat(rig.get(segment).text()).contains("is shorter at the origin");
    assertThat(rig.metric("streamfit_cache_bytes")).isZero();
  }

  @ParameterizedTest
  @EnumSource(HttpClient.Version.class)
  void aLongHeaderLine_isRelayedUpToTheLimit(HttpClient.Version version) throws Exception {
    String value =
        new Random(1)
            .ints(60_000, 'a', 'z')
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    HttpClient client = HttpClient.newBuilder().version(version).build();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(rig.url(Fixtures.ts()))).timeout(Hang.LIMIT).build();
    client.send(request, HttpResponse.BodyHandlers.discarding());
    origin.always("Set-Cookie", "a=" + value);

    for (String target : List.of(shortFile, Fixtures.ts())) {
      var answer =
          client.send(
              HttpRequest.newBuilder(URI.create(rig.url(target))).timeout(Hang.LIMIT).build(),
              HttpResponse.BodyHandlers.discarding());
      assertThat(answer.version()).isEqualTo(version);
      assertThat(answer.headers().firstValue("Set-Cookie")).contains("a=" + value);
    }
    origin.always("X-Long", value + value);
    assertThat(rig.get(shortFile).text())
        .isEqualTo("the origin's headers are over the limit of 200 lines of 64 kB\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"master.m3u8", "index.m3u8", ".ts"})
  void noTransform_onAnyPartOfAStream_keepsAnythingFromBeingAddedUnasked(String marked) {
    String master = Fixtures.master(Fixtures.ts());
    restart(origin, "default-kbps=200");
    origin.hook(
        exchange ->
            Answers.path(exchange).endsWith(marked)
                && Answers.adding(exchange, "Cache-Control", "max-age=9, no-transform"));

    Rig.Answer unasked = rig.get(master).ok();
    assertThat(unasked.body()).isEqualTo(Fixtures.bytes(master));
    assertThat(unasked.adaptation()).contains("reason=no-transform");
    assertThat(rig.get(master + "?kbps=200").text()).contains("kbps=200");
  }

  @Test
  void noTransform_onWhatWasTransformedOnRequest_isTakenOff() {
    String mpd = Fixtures.dash("timeline", "-use_timeline 1");
    Fixtures.ts();
    origin.always("Cache-Control", "max-age=9, No-Transform");

    assertThat(rig.get(SEGMENT).ok().header("Cache-Control")).isEqualTo("max-age=9");
    Rig.Answer unasked = rig.get(mpd, "Accept-Encoding", "gzip");
    assertThat(unasked.body()).isEqualTo(Fixtures.bytes(mpd));
    assertThat(unasked.header("Cache-Control")).isEqualTo("max-age=9, No-Transform");
  }

  @ParameterizedTest
  @ValueSource(strings = {"CDN-Cache-Control", "Cloudflare-CDN-Cache-Control", "Surrogate-Control"})
  void aRuleForCdns_isInheritedAndObeyed(String name) {
    Fixtures.ts();
    origin.hook(
        exchange ->
            Answers.adding(exchange, name, "no-store")
                || Answers.adding(exchange, "Cache-Control", "max-age=60"));

    assertThat(List.of(SEGMENT, Fixtures.ts() + "?kbps=300", shortFile + "?kbps=200"))
        .allSatisfy(target -> assertThat(rig.get(target).ok().header(name)).isEqualTo("no-store"));
    assertThat(rig.metric("streamfit_cache_bytes")).isZero();
    origin.always(name, "max-age=60");
    assertThat(rig.get("/ts/index0.ts?kbps=auto").ok().header(name))
        .as("made for one viewer")
        .isEmpty();
  }

  @Test
  void anHttp10Client_neverGetsChunks() throws IOException {
    origin.hook(
        exchange -> {
          if (Answers.path(exchange).equals("/chunked")) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("whole".getBytes(UTF_8));
          }
          return Answers.path(exchange).equals("/chunked");
        });
    Map<String, String> starts =
        Map.of(
            shortFile + "?kbps=200",
            "(?s).{4}ftyp.*",
            "/chunked",
            "whole",
            Fixtures.ts(),
            "(?s)\u001f\u008b.*");
    for (Map.Entry<String, String> each : starts.entrySet()) {
      for (String method : List.of("HEAD", "GET")) {
        try (Socket socket =
            Rig.raw(
                rig.url(""),
                method + " " + each.getKey() + " HTTP/1.0\r\nAccept-Encoding: gzip\r\n\r\n")) {
          String[] answer =
              new String(socket.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
          assertThat(answer[0])
              .as(method + each.getKey())
              .contains(" 200 ")
              .doesNotContainIgnoringCase("chunked");
          assertThat(answer[1]).matches(method.equals("GET") ? each.getValue() : "");
          if (!each.getKey().equals("/chunked")) {
            assertThat(answer[0]).as(method + each.getKey()).doesNotContain("Content-Length: 0");
          }
        }
      }
    }
  }

  /** Two hours in segments of about two seconds, which all have the same bytes. */
  private String twoHours() {
    Fixtures.ts();
    origin.hook(
        exchange ->
            Answers.path(exchange).matches("/long/.*\\.ts")
                && Answers.bytes(exchange, 200, Fixtures.bytes("/ts/index0.ts")));
    Random random = new Random(2);
    return Fixtures.write(
        "long/index.m3u8",
        IntStream.range(0, 3600)
            .mapToObj(
                at ->
                    "#EXTINF:"
                        + List.of("1.968633", "2.002000", "2.035367").get(random.nextInt(3))
                        + ",\nindex"
                        + at
                        + ".ts\n")
            .collect(
                Collectors.joining("", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n", "#EXT-X-ENDLIST\n")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"140", "300", "auto"})
  void aTwoHourPlaylist_isCompressedToUnder30Kilobytes(String kbps) throws IOException {
    String target = twoHours() + "?kbps=" + kbps;
    Rig.Answer plain = rig.get(target, "Accept-Encoding", "gzip;q=0").ok();
    Rig.Answer packed = rig.get(target, "Accept-Encoding", "br, gzip").ok();

    assertThat(packed.body().length).isLessThan(20_000);
    assertThat(new GZIPInputStream(new ByteArrayInputStream(packed.body())).readAllBytes())
        .isEqualTo(plain.body());
    assertThat(List.of(plain, packed))
        .allMatch(answer -> answer.header("Vary").contains("Accept-Encoding"));
    assertThat(packed.header("ETag")).isNotEqualTo(plain.header("ETag"));
    assertThat(
            rig.get(target, "Accept-Encoding", "gzip", "If-None-Match", packed.header("ETag"))
                .status())
        .isEqualTo(304);
    assertThat(plain.text().lines().filter(line -> line.startsWith("index")))
        .hasSize(3600)
        .allMatch(line -> line.length() < 80);
    assertThat(rig.get(plain.links().get(1000), "CMCD-Request", "mtp=400").ok().adaptation())
        .contains("kbps=");
  }

  @Test
  void aSignedTwoHourPlaylist_signsEachLinkBriefly() {
    restart(origin, "signing-key=0123456789abcdef");
    String target = rig.config().sign(twoHours() + "?kbps=300", Instant.now().plusSeconds(86_400));
    String link = rig.get(target).links().get(7);

    assertThat(rig.get(target, "Accept-Encoding", "gzip").body().length).isLessThan(80_000);
    assertThat(rig.get(link).ok().adaptation()).contains("kbps=300");
    assertThat(
            List.of(
                link.replace("index7", "index8"),
                link.replace("kbps=300", "kbps=301"),
                target.substring(0, target.indexOf("sf_sig=") + 23)))
        .allSatisfy(forged -> assertThat(rig.get(forged).status()).isEqualTo(403));
  }

  @Test
  void anOriginWithSecrets_mayStoreGzipOrMislabelItsCoding() throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write("WEBVTT MARK-1234".getBytes(UTF_8));
    }
    Files.write(Fixtures.file("/stored.vtt"), zipped.toByteArray());
    restart(origin + "/?key=MARK-1234");
    origin.hook(
        exchange ->
            Answers.adding(
                exchange,
                "Content-Encoding",
                Answers.path(exchange).endsWith("vtt") ? "gzip" : "UTF-8"));

    assertThat(rig.get("/stored.vtt", "Range", "bytes=2-").ok().text()).startsWith("WEBVTT _");
    assertThat(rig.get(shortFile).ok().body()).isEqualTo(Fixtures.bytes(shortFile));
  }
}
