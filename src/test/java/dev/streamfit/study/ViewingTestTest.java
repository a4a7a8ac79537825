package dev.streamfit.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

@NeedsPrograms
class ViewingTestTest {
  private static final String HOSTILE = "=HYPERLINK(\"x\"),<img src=x onerror=alert(1)>\nü.mp4";
  private static final HttpClient CLIENT = HttpClient.newHttpClient();

  @TempDir static Path clips;
  @TempDir Path folder;
  private static StudyScene scene;

  @BeforeAll
  static void encode() {
    Witness.ffmpeg("-i", Clips.brief(), "-an", "-t", 0.5, "-qp", 30, clips.resolve("good.mkv"));
    Witness.ffmpeg(
        "-i", Clips.brief(), "-an", "-t", 0.5, "-s", "96x54", "-qp", 44, clips.resolve(HOSTILE));
    scene =
        new StudyScene(Clips.brief(), List.of(clips.resolve("good.mkv"), clips.resolve(HOSTILE)));
  }

  private ViewingTest start(VotingMethod method, int port) {
    return new ViewingTest(
        List.of(scene),
        new ViewingTest.Config(method, votes(), new InetSocketAddress("127.0.0.1", port), 400_000),
        news -> {});
  }

  private Path votes() {
    return folder.resolve("votes.csv");
  }

  private List<Csv.Row> rows() {
    return Csv.read(votes(), "viewer").rows();
  }

  private static HttpResponse<String> post(String url, String type, String body) throws Exception {
    return CLIENT.send(
        HttpRequest.newBuilder(URI.create(url))
            .header("Content-Type", type)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static int vote(String sitting, String body) throws Exception {
    return post(sitting, "application/json", body).statusCode();
  }

  private static String sit(ViewingTest test) throws Exception {
    return test.url()
        + "sittings/"
        + Json.parse("state", post(test.url() + "sittings", "application/json", "{}").body())
            .path("key")
            .asText();
  }

  private static WebElement find(Browser browser, String id) {
    return browser.driver().findElement(By.id(id));
  }

  private static void watch(Browser browser, String letter) {
    browser.await("byId('clip-" + letter + "')?.checkVisibility()");
    find(browser, "clip-" + letter).click();
    browser.await("current.letter === '" + letter + "' && current.seen");
  }

  @Test
  void samviq_inABrowser_isBlindAndRecordsEachLettersScore() {
    try (ViewingTest test = start(VotingMethod.SAMVIQ, 0);
        Browser browser = new Browser()) {
      browser.open(test.url());
      browser.screenshot("study-welcome");
      find(browser, "start").click();
      watch(browser, "REF");
      assertThat(find(browser, "score").isEnabled()).isFalse();
      for (String letter : List.of("A", "B", "C")) {
        assertThat(find(browser, "next").isEnabled()).isFalse();
        watch(browser, letter);
        assertThat(browser.run("return video.videoWidth")).isEqualTo(480L);
        // The viewer scores by sharpness, which the blurred copy has least of.
        browser.run(
            """
            const pen = new OffscreenCanvas(480, 270).getContext('2d');
            pen.drawImage(video, 0, 0);
            const pixels = pen.getImageData(0, 0, 480, 270).data;
            const edges = pixels.filter((value, at) => Math.abs(value - pixels[at + 4]) > 20).length;
            byId('score').value = edges > 2000 ? 90 : 10;
            """);
        find(browser, "score").sendKeys(Keys.ARROW_UP);
      }
      browser.screenshot("study-samviq");
      assertThat(
              browser
                  .run(
                      "return document.documentElement.outerHTML + performance.getEntries().map(entry => entry.name)")
                  .toString())
          .doesNotContain("good.mkv", "brief", "HYPERLINK");
      find(browser, "next").click();
      browser.await("!byId('thanks').hidden");
      assertThat(
              rows().stream()
                  .collect(Collectors.toMap(row -> row.text("video"), row -> row.number("score"))))
          .isEqualTo(Map.of("brief.mp4", 91.0, "good.mkv", 91.0, HOSTILE, 11.0));
      assertThat(browser.errors()).isEmpty();
    }
    assertThat(votes()).content().contains("\"'=HYPERLINK");
    assertThat(VoteAnalysis.read(List.of(votes()), false).toJson().findValues("dmos"))
        .extracting(JsonNode::asDouble)
        .containsExactlyInAnyOrder(100.0, 100.0, 20.0);
  }

  @Test
  void pairs_inABrowser_survivesAReloadAndAdmitsALostVote() {
    try (Browser browser = new Browser()) {
      try (ViewingTest test = start(VotingMethod.PAIRS, 0)) {
        browser.open(test.url());
        find(browser, "start").click();
        for (int trial = 0; trial < 3; trial++) {
          browser.await("byId('count').textContent === '" + (trial + 1) + " of 3.'");
          assertThat(rows()).hasSize(trial);
          watch(browser, "A");
          assertThat(find(browser, "choose-0").isEnabled()).isFalse();
          watch(browser, "B");
          if (trial < 2) {
            find(browser, "choose-1").click();
            browser.await("state.trial > " + trial);
            browser.driver().navigate().refresh();
          }
        }
        browser.screenshot("study-pairs");
      }
      find(browser, "choose-0").click();
      browser.await("byId('status').textContent.includes('not saved')");
    }
    assertThat(rows())
        .hasSize(2)
        .extracting(row -> row.text("viewer"))
        .containsOnly(rows().get(0).text("viewer"));
  }

  @Test
  void vote_isOnDiskWhenAcknowledgedAndCountsOnce() throws Exception {
    try (ViewingTest test = start(VotingMethod.SAMVIQ, 0)) {
      String sitting = sit(test);
      for (String bad :
          List.of(
              "",
              "[",
              "{\"trial\":1,\"scores\":[1,2,3]}",
              "{\"trial\":0,\"scores\":[1,2]}",
              "{\"trial\":0,\"scores\":[1,2,101]}",
              "{\"trial\":0,\"scores\":[1,2,\"3\"]}")) {
        assertThat(vote(sitting, bad)).as(bad).isEqualTo(400);
      }
      String good = "{\"trial\":0,\"scores\":[1,2,3]}";
      assertThat(post(sitting, "text/plain", good).statusCode()).isEqualTo(415);
      assertThat(vote(test.url() + "sittings/" + "0".repeat(32), good)).isEqualTo(404);
      assertThat(rows()).isEmpty();
      for (int time = 0; time < 2; time++) {
        assertThat(vote(sitting, good)).isEqualTo(200);
        assertThat(rows()).extracting(row -> row.number("score")).containsExactly(1.0, 2.0, 3.0);
      }
    }
  }

  @Test
  void order_differsBetweenViewersAndCoversEveryPair() throws Exception {
    try (ViewingTest test = start(VotingMethod.PAIRS, 0)) {
      for (int viewer = 0; viewer < 25; viewer++) {
        String sitting = sit(test);
        for (int trial = 0; trial < 3; trial++) {
          vote(sitting, "{\"trial\":" + trial + ",\"choice\":0}");
        }
      }
    }
    List<Csv.Row> rows = rows();
    assertThat(
            IntStream.range(0, 25)
                .mapToObj(viewer -> rows.get(3 * viewer).text("preferred"))
                .distinct())
        .hasSizeGreaterThan(1);
    assertThat(VoteAnalysis.read(List.of(votes()), false).toJson().path("pairs"))
        .hasSize(3)
        .allMatch(
            pair ->
                pair.path("wins").asInt() + pair.path("losses").asInt() == 25
                    && pair.path("losses").asInt() > 0);
  }

  @Test
  void votesFile_isContinuedButNeverSharedOrOverwritten() throws Exception {
    for (int run = 1; run <= 2; run++) {
      try (ViewingTest test = start(VotingMethod.PAIRS, 0)) {
        vote(sit(test), "{\"trial\":0,\"choice\":1}");
        assertThatThrownBy(() -> start(VotingMethod.PAIRS, 0))
            .hasMessageContaining("another viewing test");
      }
      assertThat(rows()).hasSize(run);
      Files.writeString(votes(), Files.readString(votes()).strip());
    }
    assertThatThrownBy(() -> start(VotingMethod.SAMVIQ, 0))
        .hasMessageContaining("other than the votes of a samviq test");
    assertThat(rows()).hasSize(2);
  }

  @Test
  void portInUse_getsOneLine() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Run.streamfit(
              "study",
              "run",
              Clips.brief(),
              clips.resolve("good.mkv"),
              "--votes",
              votes(),
              "--listen",
              taken.getLocalPort())
          .failed(1, "cannot listen", "in use");
      assertThat(votes()).doesNotExist();
    }
  }

  @Test
  void plan_groupsVideosByReference() throws IOException {
    Path plan =
        Files.writeString(
            folder.resolve("plan.csv"),
            "Reference;Video\nr.mp4;a.mp4\ns.mp4;x/b.mp4\nr.mp4;c.mp4\n");
    assertThat(StudyScene.readPlan(plan))
        .containsExactly(
            new StudyScene(
                folder.resolve("r.mp4"), List.of(folder.resolve("a.mp4"), folder.resolve("c.mp4"))),
            new StudyScene(folder.resolve("s.mp4"), List.of(folder.resolve("x/b.mp4"))));
    Run.streamfit("study", "run", "--plan", plan, "--votes", votes())
        .failed(1, "r.mp4", "no such file");
    Run.streamfit("study", "run", Clips.brief()).failed(2, "a reference and its versions");
    assertThat(votes()).doesNotExist();
  }
}
