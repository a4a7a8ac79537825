package dev.streamfit.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.streamfit.proxy.origin.LinkedHosts;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cookies that a stream depends on, and the further hosts that it may be spread over. */
@NeedsPrograms
class CookiesAndHostsTest extends BehindAProxy {
  /** Follows a master's last variant to its first segment as a browser would, with its cookies. */
  private Rig.Answer watch(String master) throws Exception {
    HttpClient browser =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NORMAL)
            .cookieHandler(new CookieManager())
            .build();
    String url = rig.url(master);
    for (int step = 0; ; step++) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(url))
              .header("Authorization", "Bearer VIEWERS")
              .header("X-Api-Key", "VIEWERS")
              .build();
      Rig.Answer answer =
          new Rig.Answer(browser.send(request, HttpResponse.BodyHandlers.ofByteArray())).ok();
      if (step == 2) {
        return answer;
      }
      url = answer.links().get(step == 0 ? answer.links().size() - 1 : 0);
    }
  }

  private static boolean guardedByCookie(HttpExchange exchange, String attributes)
      throws IOException {
    if (Answers.path(exchange).endsWith("master.m3u8")) {
      return Answers.adding(exchange, "Set-Cookie", "pass=1" + attributes)
          || Answers.adding(exchange, "Set-Cookie", "other=1; Path=/elsewhere");
    }
    return !Answers.header(exchange, "Cookie").equals("pass=1") && FakeOrigin.reply(exchange, 403);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | '' | /ts/master.m3u8",
        "; Path=/ts; Domain=origin.example; HttpOnly | '' | /tv/ts/master.m3u8",
        "; path=/ | /ts | /tv/master.m3u8",
        "; Path=/ts/ | /ts | /master.m3u8"
      })
  void aCookieFromTheMaster_reachesProbesAndTheViewersLaterRequests(
      String attributes, String originPath, String master) throws Exception {
    Fixtures.master(Fixtures.ts());
    restart((master.startsWith("/tv") ? "/tv=" : "") + origin + originPath);
    origin.hook(exchange -> guardedByCookie(exchange, attributes));

    assertThat(watch(master).adaptation()).contains("kbps=");
    assertThat(rig.get(master.replace("master.m3u8", "index0.ts?kbps=200")).status())
        .as("a viewer without it")
        .isEqualTo(403);
  }

  @Test
  void aCookiesPathAndDomain_becomeTheProxys() {
    restart("/tv=" + origin + " /films=" + origin + "/ts");
    Fixtures.ts();
    origin.always("Set-Cookie", "a=1; Domain=.example.com; Path=/ts/x; Secure");

    assertThat(
            rig.get(
                    "/films/index0.ts",
                    "X-Forwarded-Host",
                    "video.example.com",
                    "X-Forwarded-Prefix",
                    "/p")
                .response()
                .headers()
                .allValues("Set-Cookie"))
        .containsExactlyInAnyOrder(
            "a=1; Domain=.example.com; Path=/p/films/x; Secure",
            "a=1; Domain=.example.com; Path=/p/tv/ts/x; Secure");
    assertThat(rig.get("/films/index0.ts").header("Set-Cookie")).doesNotContain("Domain");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLinkedHost_isAdaptedWithItsOwnCookiesAndNoneOfTheOriginsCredentials(boolean redirected)
      throws Exception {
    Fixtures.master(Fixtures.ts());
    try (FakeOrigin edge = new FakeOrigin(Fixtures.ROOT)) {
      restart(
          origin.toString().replace("//", "//me:Pw-ORIGINS@") + "/?key=ORIGINS",
          "linked-hosts=" + edge.toString().replace("http://", ""));
      origin.hook(
          exchange -> {
            Answers.adding(exchange, "Set-Cookie", "session=ORIGINS-1; Path=/");
            String query = "?" + exchange.getRequestURI().getQuery();
            return redirected
                ? FakeOrigin.reply(exchange, 302, "Location", edge + "/ts/master.m3u8" + query)
                : Answers.text(exchange, 200, Answers.master(edge + "/ts/index.m3u8" + query));
          });
      edge.hook(
          exchange ->
              Answers.path(exchange).endsWith(".m3u8")
                  ? Answers.adding(exchange, "Set-Cookie", "edge=1; Path=/")
                  : !Answers.header(exchange, "Cookie").equals("edge=1")
                      && FakeOrigin.reply(exchange, 403));

      assertThat(watch("/start.m3u8").adaptation()).contains("kbps=");
      assertThat(edge.seen())
          .allSatisfy(
              seen ->
                  assertThat(seen.target() + seen.headers().entrySet())
                      .doesNotContain("ORIGINS", "VIEWERS", "Authorization", "key=", "session"));
    }
  }

  @Test
  void aHostThatIsNotNamed_isNeverContacted() throws IOException {
    Fixtures.ts();
    try (FakeOrigin edge = new FakeOrigin(Fixtures.ROOT);
        FakeOrigin other = new FakeOrigin(Fixtures.ROOT)) {
      restart(origin, "linked-hosts=" + edge + "/ts");
      origin.hook(
          exchange -> FakeOrigin.reply(exchange, 302, "Location", edge + Answers.path(exchange)));
      edge.hook(
          exchange -> FakeOrigin.reply(exchange, 302, "Location", other + Answers.path(exchange)));
      Rig.Answer first = rig.get("/ts/index0.ts?kbps=200");

      assertThat(first.adaptation()).contains("reason=foreign");
      assertThat(rig.get(first.header("Location")).header("Location"))
          .isEqualTo(other + "/ts/index0.ts");
      assertThat(List.of(other + "/ts/index0.ts", edge + "/base.mp4"))
          .allSatisfy(
              url ->
                  assertThat(rig.get(LinkedHosts.PREFIX + url.replace("://", "/")).status())
                      .isEqualTo(404));
      assertThat(other.seen()).isEmpty();
    }
  }
}
