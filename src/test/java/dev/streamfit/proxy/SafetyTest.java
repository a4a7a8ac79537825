package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.ByteRange;
import dev.streamfit.proxy.http.ProxyLimits;
import dev.streamfit.proxy.origin.OriginPart;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The proxy reaches nothing but its origins, and works only for those who may order work. */
class SafetyTest {
  private static final String KEY = "signing-key=0123456789abcdef";

  @TempDir Path work;

  @NeedsPrograms
  @Test
  void nothingLeadsItToAnotherServer() throws IOException {
    Fixtures.ts();
    try (FakeOrigin other = new FakeOrigin(Fixtures.ROOT);
        FakeOrigin origin = new FakeOrigin(Fixtures.ROOT);
        Rig rig = new Rig(origin, work)) {
      String elsewhere = other + "/ts/index0.ts";
      String media =
          "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n" + elsewhere + "\n#EXT-X-ENDLIST\n";
      origin.hook(
          exchange ->
              exchange.getRequestURI().getPath().equals("/away.ts")
                  && FakeOrigin.reply(exchange, 302, "Location", elsewhere));

      assertThat(rig.get(Fixtures.write("away/media.m3u8", media) + "?kbps=200").ok().text())
          .isEqualTo(media);
      assertThat(
              rig.get(
                      Fixtures.write(
                          "away/master.m3u8",
                          "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=700000\n"
                              + other
                              + "/ts/index.m3u8\n"))
                  .adaptation())
          .contains("reason=foreign");
      assertThat(rig.get("/away.ts?kbps=200").header("Location")).isEqualTo(elsewhere);
      assertThat(
              rig.get(
                      Fixtures.write(
                              "away/list.mp4", "ffconcat version 1.0\nfile " + elsewhere + "\n")
                          + "?kbps=200")
                  .status())
          .isEqualTo(502);
      assertThat(rig.get(Fixtures.write("away/playlist.mp4", media) + "/master.m3u8").status())
          .isEqualTo(502);
      for (String init : List.of(elsewhere, elsewhere.substring("http:".length()))) {
        String forged = OriginPart.whole(init).encode();
        assertThat(
                rig.get(
                        "/ts/index0.ts?kbps=200&sf_make=segment&sf=1_encode_64x36_1_30-1_1-1_0_0&sf_init="
                            + forged)
                    .status())
            .isIn(400, 404);
      }
      String mpd =
          "<!DOCTYPE MPD [<!ENTITY e SYSTEM '"
              + elsewhere
              + "'>]>\n<MPD><Period><BaseURL>&e;</BaseURL></Period></MPD>";
      Rig.Answer entities = rig.get(Fixtures.write("away/entities.mpd", mpd));
      assertThat(entities.text()).isEqualTo(mpd);
      assertThat(entities.adaptation()).contains("DOCTYPE");
      String host = other.toString().substring("http://".length());
      for (String target : List.of(elsewhere, "/ts/index0.ts", "//" + host + "/ts/index0.ts")) {
        try (Socket socket =
            Rig.raw(
                rig.url(""),
                "GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n")) {
          assertThat(socket.getInputStream().readAllBytes()).isNotEmpty();
        }
      }
      assertThat(other.seen()).isEmpty();
    }
  }

  @Test
  void noPathLeavesAFolder() throws IOException {
    Path secret = Files.writeString(work.resolve("secret.txt"), "the secret");
    Path folder = Files.createDirectories(work.resolve("public"));
    Files.createSymbolicLink(folder.resolve("link.txt"), secret);
    Files.writeString(folder.resolve(".env"), "the secret");
    Files.createSymbolicLink(
        folder.resolve("inside.txt"), Files.writeString(folder.resolve("open.txt"), "open"));
    try (Rig rig = new Rig(folder, work.resolve("cache"))) {
      for (String path :
          List.of(
              "/../secret.txt",
              "/%2e%2e/secret.txt",
              "/..%2fsecret.txt",
              "/a/..%5c..%5csecret.txt",
              "/link.txt",
              "/.env",
              "/" + secret,
              "/%2f" + secret,
              "/open.txt%00")) {
        try (Socket socket = Rig.ask(rig.url(path))) {
          assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
              .as(path)
              .matches("(?s)HTTP/1.1 40[04].*")
              .doesNotContain("the secret");
        }
      }
      assertThat(rig.get("/inside.txt").text()).isEqualTo("open");
    }
  }

  @NeedsPrograms
  @Test
  void withAKeyOnlySignedUrlsOrderWorkAndManifestsSignTheirs() {
    String master = Fixtures.master(Fixtures.ts());
    try (Rig rig = new Rig(Fixtures.ROOT, work, KEY)) {
      UnaryOperator<String> sign =
          target -> rig.config().sign(target, Instant.now().plusSeconds(600));
      String segment =
          rig.get(rig.get(sign.apply(master + "?kbps=100")).links().get(0)).links().get(0);
      Rig.Answer mpd =
          rig.get(sign.apply(Fixtures.dash("timeline", "-use_timeline 1") + "?kbps=150"));
      String fragment =
          mpd.resolve(
              mpd.find("media=\"([^\"]*kbps[^\"]*)").get(0).replace("$Number%05d$", "00002"));

      assertThat(rig.get(segment).ok().adaptation()).contains("kbps=100");
      assertThat(rig.get(fragment).ok().adaptation()).contains("kbps=150");
      assertThat(rig.get(master).ok().adaptation()).contains("reason=unsigned");
      assertThat(rig.get("/ts/index0.ts").status()).isEqualTo(200);
      assertThat(
              List.of(
                  "/ts/index0.ts?kbps=200",
                  "/base.mp4/master.m3u8",
                  segment.replace("kbps=100", "kbps=101"),
                  segment.replace("index0", "index1"),
                  segment + "&sf_scope=1",
                  fragment.replace("/timeline/", "/number/"),
                  rig.config().sign("/ts/index0.ts?kbps=200", Instant.now().minusSeconds(5))))
          .allSatisfy(target -> assertThat(rig.get(target).status()).isEqualTo(403));
    }
  }

  @NeedsPrograms
  @Test
  void withAListOnlyThoseRatesAreMade() {
    try (Rig rig = new Rig(Fixtures.ROOT, work, "rates=250,5000")) {
      assertThat(rig.get(Fixtures.master(Fixtures.ts())).find("kbps=(\\d+)"))
          .containsExactly("250");
      assertThat(rig.get("/ts/index0.ts?kbps=251").text())
          .isEqualTo("kbps must be one of [250, 5000]\n");
    }
  }

  @NeedsPrograms
  @Test
  void whatIsOverALimitPassesThroughUnread() throws IOException {
    String huge = Fixtures.make("huge.mp4", "-f lavfi -i color=s=8192x4400:d=0.04 -c:v mjpeg");
    String manifest =
        Fixtures.write("huge.m3u8", "#EXTM3U\n" + "#".repeat(ProxyLimits.MANIFEST_BYTES));
    try (Rig rig = new Rig(Fixtures.ROOT, work)) {
      assertThat(Rig.send("HEAD", rig.url(huge + "?kbps=100")).ok().adaptation())
          .contains("passthrough", "8192x4352");
      assertThat(Rig.send("HEAD", rig.url(manifest)).ok().adaptation())
          .contains("passthrough", "16 MB");
      String range =
          new OriginPart("", new ByteRange(0, ProxyLimits.SEGMENT_BYTES + 1L), "", "").encode();
      assertThat(
              rig.get(
                      huge
                          + "?kbps=200&sf_make=segment&sf=1_encode_64x36_1_30-1_1-1_0_0&sf_part="
                          + range)
                  .text())
          .contains("128 MB");
    }
  }

  @NeedsPrograms
  @Test
  void severalOriginsEachHaveTheirPrefixAndLinksCrossBetweenThem() throws IOException {
    try (FakeOrigin pages = new FakeOrigin(Fixtures.ROOT);
        FakeOrigin media = new FakeOrigin(Fixtures.ROOT);
        Rig rig = new Rig(pages + "/site /cdn=" + media + "/ts", work)) {
      Fixtures.ts();
      Fixtures.write(
          "site/a.m3u8",
          "#EXTM3U\n"
              + String.join(
                  "\n",
                  media + "/ts/index0.ts",
                  "/site/b.ts",
                  "c.ts",
                  "../private.ts",
                  media + "/tsx/d.ts"));

      assertThat(rig.get("/a.m3u8").text().lines())
          .containsExactly(
              "#EXTM3U",
              "/cdn/index0.ts",
              "/b.ts",
              "c.ts",
              pages + "/private.ts",
              media + "/tsx/d.ts");
      assertThat(rig.get("/cdn/index0.ts").ok().body()).isEqualTo(Fixtures.bytes("/ts/index0.ts"));
    }
  }
}
