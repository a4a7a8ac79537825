package dev.streamfit.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.manifest.dash.Representation;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code kbps=auto}, on an origin of about 680 kbit/s in segments of two seconds. */
@NeedsPrograms
class AutoTest extends BehindAProxy {
  private static final String AUTO = "?kbps=auto";

  private Rig.Answer ask(String url, String cmcd) {
    return rig.get(url, "CMCD-Request", cmcd).ok();
  }

  private static int chosen(Rig.Answer segment) {
    assertThat(segment.ok().adaptation()).contains("kbps=");
    return Integer.parseInt(segment.adaptation().replaceFirst(".*kbps=", ""));
  }

  private static String size(Rig.Answer answer) {
    return answer.adaptation().replaceFirst(".*(width=\\d+, height=\\d+).*", "$1");
  }

  private List<String> segments() {
    return rig.get(Fixtures.ts() + AUTO).links();
  }

  @Test
  void segmentsFollowTheLinkInOneSizeAndPlayAsOneStream() {
    List<String> urls = segments();
    List<byte[]> bodies = new ArrayList<>();
    for (int link : new int[] {400, 700, 50_000, 300}) {
      Rig.Answer segment = ask(urls.get(bodies.size()), "bl=20000,mtp=" + link);
      bodies.add(segment.body());
      if (link == 50_000) {
        assertThat(segment.body()).isEqualTo(Fixtures.bytes("/ts/index2.ts"));
      } else {
        assertThat(segment.body().length * 0.008 / 2).isBetween(0.5 * link, 0.85 * link);
        assertThat(size(segment)).isEqualTo("width=320, height=180");
      }
      assertThat(segment.header("CMSD-Dynamic")).matches("\"streamfit\"(;etp=\\d+)?;rd=\\d+");
    }
    Path joined = Evidence.joined(work, bodies);
    assertThat(Witness.decodingErrors(joined)).isEmpty();
    assertThat(Evidence.shown(joined, "v")).hasSize(240);
    assertThat(Evidence.counterJumps(bodies)).isZero();
  }

  @Test
  void everyWayToTellTheSameLinkSharesOneCachedSegmentThatNoSharedCacheMayKeep() {
    origin.always("Cache-Control", "public, max-age=600");
    String url = segments().get(0);
    Rig.Answer first = ask(url, "mtp=400");
    assertThat(chosen(first)).isEqualTo(280);
    origin.seen().clear();
    for (Rig.Answer again :
        List.of(
            ask(url, "mtp=(400),bl=(30000)"),
            ask(url, "mtp=(64;a 450;v)"),
            rig.get(url + "&CMCD=bl%3D21300%2Cmtp%3D400%2Csid%3D%22a%2Cmtp%3D9%22"),
            rig.get(url, "Downlink", "0.4"),
            rig.get(url, "Save-Data", "on", "Downlink", "10"),
            rig.get(url, "ECT", "3g", "CMCD-Status", "bs"),
            rig.get(url, "CMCD-Request", "mtp=600,su", "CMCD-Session", "sid=\"b\""))) {
      assertThat(again.body()).isEqualTo(first.body());
      assertThat(again.header("Cache-Status")).isEqualTo("streamfit; hit");
      assertThat(again.header("Cache-Control")).isEqualTo("private, no-store");
      assertThat(again.header("Access-Control-Expose-Headers")).contains("CMSD-Dynamic");
    }
    assertThat(origin.seen()).isEmpty();
    rig.get("/ts/index0.ts?a=1&CMCD=mtp%3D400").ok();
    assertThat(origin.seen().get(0).target()).isEqualTo("/ts/index0.ts?a=1&CMCD=mtp%3D400");
  }

  @Test
  void malformedHintsCountAsNone() {
    String url = segments().get(0);
    int viewer = 0;
    for (String bad :
        List.of(
            "mtp=-5",
            "mtp=NaN",
            "mtp=(",
            "mtp=()",
            "mtp=0",
            "mtp=1e99",
            "\"mtp=100",
            "mtp=\"100\"",
            "=,,=",
            "bl=\\")) {
      String inQuery = url + "&CMCD=" + URLEncoder.encode(bad, UTF_8) + "%FF";
      assertThat(
              chosen(
                  rig.get(
                      inQuery,
                      "CMCD-Request",
                      bad,
                      "Downlink",
                      bad,
                      "ECT",
                      bad,
                      "User-Agent",
                      "viewer " + viewer++)))
          .as(bad)
          .isEqualTo(560);
    }
  }

  @Test
  void theOperatorsCapAndRatesHoldAndASignatureIgnoresCmcd() {
    restart(
        origin,
        "max-kbps=350",
        "rates=150,300,500",
        "signing-key=0123456789abcdef",
        "default-kbps=auto");
    String master = Fixtures.master(Fixtures.ts());
    Rig.Answer listed =
        rig.get(rig.config().sign(master, Instant.now().plusSeconds(600)) + "&CMCD=su");
    assertThat(listed.header("Cache-Control")).isEqualTo("private, no-store");
    assertThat(listed.find("[:,]BANDWIDTH=(\\d+)")).containsExactly("350000", "150000");
    String url = rig.get(listed.links().get(0)).links().get(0);
    assertThat(chosen(rig.get(url + "&CMCD=mtp%3D90000"))).isEqualTo(300);
    assertThat(rig.get(url.replace("kbps=auto", "kbps=500")).status()).isEqualTo(403);
    assertThat(rig.get(master).adaptation()).contains("reason=unsigned");
  }

  @Test
  void aViewerWhoTellsNothingIsMeasured() throws IOException {
    List<String> urls = segments();
    try (Relay relay = new Relay(rig.url(""), Relay.steady(500), 0)) {
      long startNanos = System.nanoTime();
      Rig.Answer first = rig.get(relay.url(urls.get(0).substring(rig.url("").length())));
      Rig.Answer second = rig.get(urls.get(1));
      // A slow machine makes the link slower than the relay does, but no slower than this.
      double leastLinkKbps = first.body().length * 0.008 / ((System.nanoTime() - startNanos) / 1e9);

      assertThat(chosen(first)).isEqualTo(560);
      assertThat(chosen(second)).isBetween(leastLinkKbps >= 200 ? 100 : 50, 200);
    }
    Rig.await(
        "a fast viewer gets the origin's own",
        () -> rig.get(urls.get(1)).adaptation().contains("reason=fits"));
  }

  @Test
  void aLoneSegmentKeepsItsSizeUnlessTheOperatorAllowsSwitching() {
    String segment =
        Fixtures.make(
            "wide.ts",
            "-i "
                + Clips.brief()
                + " -an -vf scale=960:540,noise=alls=8:allf=t -c:v libx264 -preset ultrafast -b:v 2M");
    String playlist = Fixtures.write("wide.m3u8", "#EXTM3U\n#EXTINF:2,\nwide.ts\n#EXT-X-ENDLIST\n");
    assertThat(size(ask(segment + AUTO, "mtp=200"))).isEqualTo("width=960, height=540");
    restart(origin, "switch-resolution=on");
    assertThat(size(ask(segment + AUTO, "mtp=200"))).startsWith("width=").doesNotContain("960");
    Rig.Answer listed = ask(playlist + AUTO, "mtp=90000");
    assertThat(size(listed)).contains("960");
    assertThat(size(ask(listed.links().get(0), "mtp=200")))
        .startsWith("width=")
        .doesNotContain("960");
  }

  @Test
  void aBudgetGivesHardVideoMoreThanEasyVideo() {
    restart(origin, "budget=700");
    String easy =
        Fixtures.make(
            "easy.ts",
            "-i "
                + Clips.base()
                + " -t 2 -an -vf scale=320:180,gblur=sigma=3 -c:v libx264 -preset ultrafast -qp 4");
    String hard =
        Fixtures.make(
            "hard.ts",
            "-i "
                + Clips.brief()
                + " -an -vf scale=640:360,noise=alls=8:allf=t -c:v libx264 -preset ultrafast -b:v 3M");
    // A viewer keeps a share for three segments' time, which has to outlast the other's transcode.
    String hints = "mtp=90000,d=" + Hang.LIMIT.toMillis() / 3;
    assertThat(chosen(ask(hard + AUTO, hints + ",sid=\"hard\""))).isEqualTo(700);
    int easyKbps = chosen(ask(easy + AUTO, hints + ",sid=\"easy\""));
    int hardKbps = chosen(ask(hard + AUTO, hints + ",sid=\"hard\""));
    assertThat(hardKbps).isGreaterThan(2 * easyKbps);
    assertThat(easyKbps + hardKbps).isBetween(450, 700);
  }

  @Test
  void rangesNeverMixTwoRates() {
    String url = segments().get(0);
    byte[] whole = ask(url, "mtp=400").body();
    assertThat(rig.get(url, "Range", "bytes=1000-", "CMCD-Request", "mtp=200").body())
        .isEqualTo(Arrays.copyOfRange(whole, 1000, whole.length));
    assertThat(
            rig.get(url, "Range", "bytes=1000-", "CMCD-Request", "mtp=400,sid=\"new\"").ok().body())
        .isEqualTo(whole);
    assertThat(rig.get(shortFile + AUTO, "Range", "bytes=0-", "Downlink", "0.4").header("Location"))
        .isEqualTo(shortFile + "?kbps=280");
    assertThat(chosen(rig.get(shortFile + AUTO, "Downlink", "0.4"))).isEqualTo(280);
  }

  @Test
  void theNextSegmentIsMadeAheadAtTheSameRate() {
    restart(origin, "prefetch=on");
    List<String> urls = segments();
    ask(urls.get(0), "mtp=400");
    Rig.await("a prefetch", () -> rig.metric("streamfit_prefetches_total") == 1);
    assertThat(ask(urls.get(1), "mtp=400").header("Cache-Status")).contains("hit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmp4", "dash", "film hls", "film dash"})
  void theTopRenditionOfEveryFormIsTheOriginsVideoUntilTheLinkIsShort(String form) {
    List<String> urls = new ArrayList<>();
    if (form.contains("dash")) {
      Rig.Answer mpd =
          rig.get(
                  (form.equals("dash")
                          ? Fixtures.dash("timeline", "-use_timeline 1")
                          : Fixtures.base() + "/manifest.mpd")
                      + AUTO)
              .ok();
      urls.add(mpd.resolve(mpd.find("initialization=\"([^\"]*sf=[^\"]+)").get(0)));
      String template = mpd.find("media=\"([^\"]*kbps=auto[^\"]+)").get(0);
      int first = form.equals("dash") ? 1 : 0;
      IntStream.of(first, first + 1)
          .forEach(
              number ->
                  urls.add(
                      mpd.resolve(
                          Representation.fill(template, new Representation.Slot(number, 0, 0)))));
    } else {
      String master =
          form.equals("fmp4") ? Fixtures.master(Fixtures.fmp4()) : Fixtures.base() + "/master.m3u8";
      Rig.Answer media =
          rig.get(rig.get(master + AUTO, "CMCD-Request", "mtp=90000").links().get(0));
      media.find("MAP:URI=\"([^\"]+)").forEach(init -> urls.add(media.resolve(init)));
      urls.addAll(media.links().subList(0, 2));
    }
    List<Rig.Answer> answers =
        urls.stream()
            .map(url -> ask(url, url.equals(urls.get(urls.size() - 1)) ? "mtp=400" : "mtp=90000"))
            .toList();
    assertThat(answers.get(urls.size() - 2).adaptation()).containsAnyOf("reason=fits", "mode=copy");
    assertThat(chosen(answers.get(urls.size() - 1))).isEqualTo(280);
    Path joined = Evidence.joined(work, answers.stream().map(Rig.Answer::body).toList());
    assertThat(Witness.decodingErrors(joined)).isEmpty();
    assertThat(Evidence.shown(joined, "v")).hasSize(form.startsWith("film") ? 180 : 120);
  }
}
