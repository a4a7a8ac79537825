package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.api.ProxyHandler;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import io.undertow.Handlers;
import io.undertow.Undertow;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The proxy behind a balancer, or inside another server, under a prefix. */
@NeedsPrograms
class ForwardingTest extends BehindAProxy {
  /** Plays every kind of link that the proxy writes, through a front whose URL has a prefix. */
  private void assertEverythingLeadsBack(String front) {
    Fixtures.master(Fixtures.ts());
    Fixtures.write("rooted.m3u8", Answers.master("/ts/index.m3u8"));
    origin.hook(
        exchange ->
            Answers.path(exchange).startsWith("/old/")
                && FakeOrigin.reply(
                    exchange,
                    302,
                    "Location",
                    origin + Answers.path(exchange).replace("old", "ts")));

    assertThat(
            Evidence.framesPlayed(
                front + Fixtures.dash("timeline", "-use_timeline 1") + "?kbps=250", "0"))
        .isPositive();
    assertThat(rig.get(front + "/rooted.m3u8").links())
        .hasSizeGreaterThan(1)
        .allSatisfy(link -> rig.get(rig.get(link).links().get(0)).ok());
    for (String target :
        List.of("/old/index0.ts", "/old/index.m3u8?kbps=200", shortFile + "?kbps=auto")) {
      Rig.Answer redirect = rig.get(front + target, "Range", "bytes=0-");
      assertThat(redirect.resolve(redirect.header("Location"))).startsWith(front);
      Rig.send("HEAD", redirect.resolve(redirect.header("Location"))).ok();
    }
    rig.get(front + "/_streamfit/health").ok();
  }

  @Test
  void behindNginxUnderAPrefix_everyLinkLeadsBack() throws IOException {
    String location =
        "location /my/video/ { proxy_pass %s; proxy_set_header Host $http_host; proxy_set_header X-Forwarded-Prefix /my/video/; }";
    try (Nginx nginx =
        new Nginx(
            work, "proxy_read_timeout " + Hang.SETTING + ";", location.formatted(rig.url("/")))) {
      assertEverythingLeadsBack(nginx + "/my/video");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/video="})
  void asAHandlerUnderAPrefix_everyLinkLeadsBack(String originPrefix) {
    try (ProxyHandler handler =
        new ProxyHandler(
            Map.of(
                "origin",
                originPrefix + origin,
                "cache-size",
                "off",
                "access-log",
                "off",
                "origin-timeout",
                Hang.SETTING))) {
      Undertow server =
          Undertow.builder()
              .addHttpListener(0, "127.0.0.1")
              .setHandler(Handlers.path().addPrefixPath("/video", handler))
              .build();
      server.start();
      try {
        assertEverythingLeadsBack(
            "http:/" + server.getListenerInfo().get(0).getAddress() + "/video");
      } finally {
        server.stop();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "X-Forwarded-Proto https X-Forwarded-Host tv.example | https://tv.example | ''",
        "X-Forwarded-Proto https X-Forwarded-Host tv.example:8443 X-Forwarded-Prefix /v | https://tv.example:8443/v | /v",
        "Forwarded proto=https;host=tv.example | https://tv.example | ''"
      })
  void anOriginThatBuildsUrlsFromATrustedBalancersHeaders_isAdapted(
      String headers, String built, String prefix) {
    Fixtures.ts();
    List<String> bases = new CopyOnWriteArrayList<>();
    origin.hook(
        exchange -> {
          bases.add(
              Answers.header(exchange, "X-Forwarded-Proto")
                  + "://"
                  + Answers.header(exchange, "X-Forwarded-Host")
                  + Answers.header(exchange, "X-Forwarded-Prefix"));
          return Answers.path(exchange).equals("/built.m3u8")
              && Answers.text(exchange, 200, Answers.master(bases.get(0) + "/ts/index.m3u8"));
        });
    Rig.Answer master = rig.get("/built.m3u8", headers.split(" "));

    assertThat(bases).containsOnly(built);
    assertThat(origin.seen().get(0).headers().getFirst("Forwarded")).endsWith("proto=https");
    assertThat(master.adaptation()).startsWith("mode=ladder");
    assertThat(master.find("\n([^#]\\S*)"))
        .hasSizeGreaterThan(1)
        .first()
        .isEqualTo(prefix + "/ts/index.m3u8");
  }

  @Test
  void anUntrustedPeersHeaders_countForNothing() {
    restart(origin, "trusted-proxies=10.0.0.0/8");
    Rig.Answer answer =
        rig.get(
            Fixtures.write("rooted-media.m3u8", Answers.media("/a.ts")),
            "X-Forwarded-Proto https X-Forwarded-Host claimed X-Forwarded-Prefix /claimed X-Forwarded-For 192.0.2.2 Forwarded host=claimed X-Real-IP 192.0.2.1"
                .split(" "));

    assertThat(answer.text() + origin.seen().get(0).headers().entrySet())
        .doesNotContain("claimed", "https", "192.0.2.1");
    assertThat(origin.seen().get(0).headers().getFirst("X-Forwarded-For"))
        .isEqualTo("192.0.2.2, 127.0.0.1");
    Rig.await("it is logged", () -> !rig.accessLog().isEmpty());
    assertThat(rig.accessLog()).contains("\"client\":\"127.0.0.1\"");
  }

  @Test
  void theAccessLog_namesTheLastHopThatIsNotTrusted() {
    rig.get(shortFile, "X-Forwarded-For", "198.51.100.1, 192.0.2.7, 127.0.0.5").ok();

    Rig.await("it is logged", () -> !rig.accessLog().isEmpty());
    assertThat(rig.accessLog()).contains("\"client\":\"192.0.2.7\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"//evil.example", "https://evil.example", "/a/../b", "/a\"b", "/\\evil.example"})
  void aPrefixThatIsMoreThanAPath_isIgnored(String prefix) {
    String playlist = Answers.media("/a.ts");

    assertThat(
            rig.get(Fixtures.write("rooted-media.m3u8", playlist), "X-Forwarded-Prefix", prefix)
                .text())
        .isEqualTo(playlist);
  }

  @Test
  void underAPrefix_linksToTheRestOfTheSiteStay() {
    String media =
        Fixtures.write(
            "site/media.m3u8",
            Answers.media("http://tv.example/site/0.ts", "http://tv.example/ads/1.ts"));

    assertThat(
            rig.get(media, "X-Forwarded-Host", "tv.example", "X-Forwarded-Prefix", "/v")
                .find("\n([^#]\\S*)"))
        .containsExactly("/v/site/0.ts", "http://tv.example/ads/1.ts");
  }

  @Test
  void underAPrefix_aVariableThatStartsPathsGetsIt() {
    String master =
        Fixtures.write(
            "site/defining.m3u8",
            Answers.master("a.m3u8", "b{$end}.m3u8")
                .replace(
                    "#EXTM3U\n",
                    "#EXTM3U\n#EXT-X-DEFINE:NAME=\"base\",VALUE=\"/hls\"\n#EXT-X-DEFINE:NAME=\"end\",VALUE=\"/low\"\n"));

    assertThat(rig.get(master, "X-Forwarded-Prefix", "/v").find("VALUE=\"(.*)\""))
        .containsExactly("/v/hls", "/low");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a.ts", "/a.m3u8"})
  void anOriginsRedirectToTls_reachesTheViewer(String path) {
    origin.hook(
        exchange -> FakeOrigin.reply(exchange, 301, "Location", "https://tv.example" + path));

    assertThat(rig.get(path, "X-Forwarded-Host", "tv.example").header("Location"))
        .isEqualTo("https://tv.example" + path);
  }
}
