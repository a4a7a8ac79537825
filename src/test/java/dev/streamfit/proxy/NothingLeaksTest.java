package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.serve.Gateway;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A running proxy gives away none of its origin's secrets, and holds nothing for a viewer who has
 * left.
 */
@NeedsPrograms
class NothingLeaksTest {
  /** In both secrets. The characters behind it are spelled differently in URLs, HTML and JSON. */
  private static final String MARKER = "MARKER";

  private static final String KEY = MARKER + "-q%2Fuery%2B7";
  private static final String LOGIN = "me:" + MARKER + "%40pass";
  private static final String BASIC =
      Base64.getEncoder().encodeToString(("me:" + MARKER + "@pass").getBytes(UTF_8));

  private static final String ECHO = "$request_uri $arg_key $http_authorization";

  @TempDir static Path work;
  private static Path log;
  private static Path temporary;
  private static Nginx nginx;
  private static EndlessOrigin endless;
  private static ServeProcess serve;

  @BeforeAll
  static void start() throws IOException {
    Fixtures.master(Fixtures.ts());
    Fixtures.dash("timeline", "-use_timeline 1");
    Fixtures.write("leaks/echo.txt", "The key is " + KEY + ", and that is all.");
    Fixtures.write("leaks/damaged.ts", "no video for " + KEY);
    Fixtures.write("leaks/damaged.mpd", "<MPD><Period key='" + KEY + "' <</MPD>");
    Fixtures.write(
        "leaks/keyed.mpd",
        Files.readString(Fixtures.file("/timeline/index.mpd"))
            .replace(".m4s", ".m4s?key=" + KEY)
            .replace("<Period", "<BaseURL>../timeline/</BaseURL><Period"));
    nginx =
        Nginx.serving(
            Fixtures.ROOT,
            work,
            """
        gzip on; gzip_types *; gzip_min_length 1; gzip_proxied any;
        if ($arg_key != "%1$s") { return 402; }
        if ($http_authorization != "Basic %2$s") { return 401; }
        add_header X-Asked "%3$s" always;
        add_header Set-Cookie "last=$arg_key" always;
        location /moved/ { rewrite ^/moved/(.*)$ /ts/$1 redirect; }
        location /away { return 302 "http://127.0.0.1:9/login?next=$request_uri"; }
        location /loop { return 302 $request_uri; }
        location /broken { return 500 "%3$s"; }
        location /refused { return 404 "%3$s"; }
        location /dropped { return 444; }
        location = /keyed.m3u8 { return 200 '#EXTM3U\\n#EXT-X-SESSION-DATA:DATA-ID="a",VALUE="$arg_key"\\n#EXT-X-STREAM-INF:BANDWIDTH=680000\\nhttp://$http_host/keyed-media.m3u8?$args\\n'; }
        location = /keyed-media.m3u8 { return 200 '#EXTM3U\\n#EXT-X-TARGETDURATION:2\\n#EXTINF:2,\\nts/index0.ts?$args\\n#EXTINF:2,\\n/moved/index1.ts?a=1&$args\\n#EXT-X-ENDLIST\\n'; }
        """
                .formatted(KEY, BASIC, ECHO));
    endless = new EndlessOrigin();
    log = work.resolve("log");
    temporary = Files.createDirectory(work.resolve("temporary"));
    serve =
        new ServeProcess(
            log,
            List.of(
                "-XX:TieredStopAtLevel=1",
                "-DSTREAMFIT_LOG_LEVEL=TRACE",
                "-Djava.io.tmpdir=" + temporary),
            "--origin",
            withSecrets(nginx),
            "--origin",
            "/down=" + withSecrets("http://127.0.0.1:" + Nginx.freePort()),
            "--origin",
            "/live=" + endless,
            "--origin",
            "/keyed-live=" + withSecrets(endless),
            "--cache-dir",
            work.resolve("cache").toString(),
            "--access-log",
            "stderr",
            // Beyond the limit of the waits here, so that no time-out does the closing.
            "--origin-timeout",
            2 * Hang.SECONDS + "s",
            "--client-timeout",
            2 * Hang.SECONDS + "s");
  }

  private static String withSecrets(Object server) {
    return server.toString().replace("//", "//" + LOGIN + "@") + "/?key=" + KEY;
  }

  @AfterAll
  static void stop() throws IOException {
    serve.close();
    nginx.close();
    endless.close();
  }

  private static void assertClean(String what, String text) {
    assertThat(text)
        .as(what)
        .doesNotContainIgnoringCase(MARKER)
        .doesNotContain(BASIC.substring(0, 12));
    // The proxy's own parameters carry origins' URLs in base64.
    Pattern.compile("[\\w-]{16,}")
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .forEach(
            word ->
                assertThat(
                        new String(
                            Base64.getUrlDecoder().decode(word.substring(0, word.length() / 4 * 4)),
                            ISO_8859_1))
                    .as(what)
                    .doesNotContain(MARKER));
  }

  private static Rig.Answer getClean(String url, String... headers) {
    Rig.Answer answer = Rig.send("GET", url, headers);
    try (InputStream body = new ByteArrayInputStream(answer.body())) {
      InputStream plain =
          answer.header("Content-Encoding").equals("gzip") ? new GZIPInputStream(body) : body;
      assertClean(
          url, answer.response().headers().map() + new String(plain.readAllBytes(), ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return answer;
  }

  @AfterEach
  void theDashboardTheMetricsAndTheLogs_holdNoSecret() throws IOException {
    for (String page : List.of("/", "/_streamfit/state", "/metrics")) {
      getClean(serve.adminUrl() + page).ok();
    }
    String last = "/end-" + System.nanoTime();
    getClean(serve.url(last));
    Rig.await("the log has caught up", () -> logText().contains("\"path\":\"" + last));
    assertThat(logText()).contains(" TRACE ");
    assertClean("the log", logText());
    Files.write(log, new byte[0]);
  }

  private static String logText() {
    try {
      return Files.readString(log, ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void askedDirectly_theOriginRepeatsBothSecrets() {
    assertThat(
            Rig.send("GET", nginx + "/broken?key=" + KEY, "Authorization", "Basic " + BASIC).text())
        .contains(MARKER, BASIC);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/ts",
        "/moved/index.m3u8",
        "/moved/index0.ts",
        "/away",
        "/away.m3u8",
        "/loop.m3u8",
        "/loop.ts",
        "/broken",
        "/broken.m3u8",
        "/broken.mp4",
        "/refused.mpd",
        "/refused.mp4/master.m3u8",
        "/refused.mp4/play",
        "/dropped.ts",
        "/down/a.m3u8",
        "/down/a.mp4",
        "/leaks/echo.txt",
        "/leaks/damaged.ts",
        "/leaks/damaged.mpd",
        "/leaks/keyed.mpd",
        "/keyed.m3u8"
      })
  void redirectsErrorsAndEchoes_holdNoSecret(String path) {
    for (String server : List.of(serve.url(""), serve.adminUrl())) {
      for (String query : List.of("", "?kbps=200", "?kbps=auto&a=1", "?sf_quality=mdvqm")) {
        assertThat(getClean(server + path + query).status())
            .as("the origin got its secrets")
            .isNotIn(401, 402);
        getClean(server + path + query, "Accept-Encoding", "gzip");
      }
    }
    for (String method : List.of("HEAD", "OPTIONS", "POST")) {
      Rig.Answer answer = Rig.send(method, serve.url(path));
      assertClean(method, answer.response().headers().map() + answer.text());
    }
  }

  @Test
  void aFoldersRedirect_stillLeadsToTheFolder() {
    assertThat(getClean(serve.url("/ts?a=1")).header("Location")).isEqualTo("/ts/?a=1");
  }

  @Test
  void rangesThatEachHoldAPartOfTheSecret_doNotAddUpToIt() {
    StringBuilder joined = new StringBuilder();
    for (int at = 0; at < Fixtures.bytes("/leaks/echo.txt").length; at += 3) {
      joined.append(
          getClean(serve.url("/leaks/echo.txt"), "Range", "bytes=" + at + "-" + (at + 2)).text());
    }

    assertThat(joined).startsWith("The key is ").endsWith(", and that is all.");
    assertClean("the ranges", joined.toString());
  }

  @Test
  void manifestsThatRepeatTheKey_stillPlayAdapted() {
    List<String> variants = getClean(serve.url("/keyed.m3u8")).links();

    assertThat(variants).hasSizeGreaterThan(1);
    for (String variant : variants) {
      for (String segment : getClean(variant).links()) {
        Rig.Answer answer = getClean(segment);
        (answer.status() == 302 ? getClean(answer.resolve(answer.header("Location"))) : answer)
            .ok();
      }
    }
    assertThat(Evidence.framesPlayed(serve.url("/leaks/keyed.mpd?kbps=250"), "0")).isPositive();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ftp://%s@host/?key=%s",
        "http://%s@:x/?key=%s",
        "http://%s@host/a b?key=%s#",
        "live=http://%s@host?key=%s",
        "%s@host/?key=%s",
        "http://%s@127.0.0.1:9/?key=%s /=http://127.0.0.1:9"
      })
  void aMistakeInTheOrigin_isReportedWithoutItsSecrets(String origin) {
    for (String flag : List.of("--origin", "--orign", "--linked-hosts")) {
      Run run = Run.streamfit("serve", "--workers", "0", flag, origin.formatted(LOGIN, KEY));

      assertThat(run.exitCode()).isEqualTo(2);
      assertClean(flag, run.out() + run.err());
    }
  }

  /**
   * Groups of requests that are let go together, since that takes a second or more. A spooled file
   * is a group of its own, because its viewers would share one download.
   */
  static Stream<List<String>> requests() {
    return Stream.concat(
        EndlessOrigin.REQUESTS.stream().map(target -> "/live" + target),
        Stream.of("/keyed-live/endless.ts", "/keyed-live/stalled.mp4?kbps=200"))
        .collect(Collectors.groupingBy(target -> target.contains("stalled.mp4") ? target : ""))
        .values()
        .stream();
  }

  private static void assertAllIsLetGo() {
    Rig.await(
        "the origin is let go",
        () -> endless.openCount() == 0 && serve.metric("streamfit_origin_downloads") == 0);
    Rig.await(
        "nothing is spooled or at work",
        () -> serve.metric("streamfit_spool_bytes") + serve.metric("streamfit_workers_busy") == 0);
    assertThat(temporary).isEmptyDirectory();
  }

  @ParameterizedTest
  @MethodSource("requests")
  void whenTheViewerLeaves_theOriginIsLetGo(List<String> targets) throws IOException {
    double before = serve.metric("streamfit_requests_total");
    for (String target : targets) {
      String agent = "User-Agent: " + targets.indexOf(target);
      String request =
          "GET %s HTTP/1.1\r\nHost: test\r\n%s\r\nConnection: close\r\n\r\n"
              .formatted(target, agent);
      try (Socket viewer = Rig.raw(serve.url(""), request)) {
        Rig.await(
            "the origin is asked for " + target,
            () -> endless.holds(agent) && viewer.isConnected());
        if (target.contains("stalled.mp4")) {
          Rig.await("it is spooled", () -> serve.metric("streamfit_spool_bytes") > 0);
        }
      }
    }
    Rig.await(
        "every request is over",
        () -> serve.metric("streamfit_requests_total") >= before + targets.size());
    assertAllIsLetGo();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/live/silent.ts", "/live/endless.ts?kbps=200", "/live/stalled.ts"})
  void whenAnHttp2StreamIsReset_theOriginIsLetGo(String target) {
    HttpClient client = HttpClient.newHttpClient();
    Function<String, CompletableFuture<HttpResponse<Void>>> ask =
        path ->
            client.sendAsync(
                HttpRequest.newBuilder(URI.create(serve.url(path))).build(),
                HttpResponse.BodyHandlers.discarding());
    assertThat(ask.apply(Gateway.HEALTH).join().version()).isEqualTo(HttpClient.Version.HTTP_2);
    CompletableFuture<HttpResponse<Void>> stream = ask.apply(target);
    Rig.await("the origin is asked", () -> endless.openCount() > 0);
    stream.cancel(true);

    assertAllIsLetGo();
  }

  @Test
  void anEndlessStream_withOrWithoutALength_passesThroughWithItsReason() throws IOException {
    try (Socket unsized = Rig.ask(serve.url("/live/endless.ts?kbps=200"));
        Socket sized = Rig.ask(serve.url("/live/endless-but-sized.ts?kbps=200"))) {
      for (Socket viewer : List.of(unsized, sized)) {
        assertThat(new String(viewer.getInputStream().readNBytes(100_000), ISO_8859_1))
            .hasSize(100_000)
            .startsWith("HTTP/1.1 200")
            .contains("reason=endless");
      }
      assertThat(serve.metric("streamfit_origin_downloads")).isEqualTo(2);
      assertThat(
              getClean(serve.adminUrl() + "/_streamfit/state").find("\"downloads\":(.*?])").get(0))
          .contains("\"/live/endless.ts\"", "\"/live/endless-but-sized.ts\"");
      assertThat(serve.metric("streamfit_origin_bytes_total")).isGreaterThan(100_000);
    }
    assertAllIsLetGo();
  }
}
