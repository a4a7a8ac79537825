package dev.streamfit.compare.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.Metric;
import dev.streamfit.compare.Scoring;
import dev.streamfit.io.Source;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.support.ui.Select;

@NeedsPrograms
class HtmlReportTest {
  private static final String HOSTILE =
      "<script>window.broken=1<\\script><!--<img src=x onerror=\"window.broken=1\">&amp;'$0 ü.mp4";
  private static final String SETTLED = "player.settled";

  /** The mean difference between the pictures that the two videos show. */
  private static final String DIFFERENCE =
      """
      const [a, b] = player.videos.map(video => {
        const pen = new OffscreenCanvas(160, 90).getContext('2d');
        pen.drawImage(video, 0, 0, 160, 90);
        return pen.getImageData(0, 0, 160, 90).data;
      });
      return 0.5 + a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;
      """;

  @TempDir static Path folder;
  private static Browser browser;
  private static ComparisonReport findings;

  @BeforeAll
  static void compare() throws IOException {
    Path late = Files.createDirectories(folder.resolve("<")).resolve("script><b id=x>late.mp4");
    Witness.ffmpeg(
        "-i",
        Clips.brief(),
        "-an",
        "-vf",
        "trim=start_frame=6,setpts=PTS-STARTPTS",
        "-qp",
        26,
        late);
    Witness.ffmpeg(
        "-i", Clips.brief(), "-an", "-vf", "scale=240:136", "-qp", 40, folder.resolve(HOSTILE));
    Scoring scoring = Scoring.of(Metric.DEFAULTS);
    findings =
        new ComparisonReport(
            scoring,
            Stream.of(late, folder.resolve(HOSTILE))
                .map(
                    file ->
                        Comparison.of(
                            Source.of(Clips.brief()), Source.of(file), scoring, share -> {}))
                .toList());
    HtmlReport.write(findings, folder.resolve("report.html"), share -> {});
    browser = new Browser();
  }

  @AfterAll
  static void close() {
    browser.close();
  }

  private static void open(Path page) {
    browser.errors();
    browser.open(page.toUri().toString());
    browser.await(SETTLED);
  }

  private static WebElement find(String selector) {
    return browser.driver().findElement(By.cssSelector(selector));
  }

  private static double number(String script) {
    return ((Number) browser.run(script)).doubleValue();
  }

  private static Actions mouse() {
    return new Actions(browser.driver());
  }

  @Test
  void page_withHostileNames_showsThemAsTextAndFetchesNothing() {
    open(folder.resolve("report.html"));
    assertThat(find("#verdict").getText())
        .isEqualTo(findings.verdict().text())
        .contains(HOSTILE, "</script>");
    assertThat(find("#quality .u-legend").getText()).contains(HOSTILE);
    assertThat(find("#notes").getText()).contains("starts 6 frames late", "scaled from 240x136");
    assertThat(
            browser.run(
                "return [window.broken, document.getElementById('x'), performance.getEntriesByType('resource').length].join()"))
        .isEqualTo(",,0");
    assertThat(
            browser.run(
                "return [...document.images].filter(image => image.naturalWidth > 400).length"))
        .isEqualTo(12L);
    assertThat(browser.errors()).isEmpty();
    browser.run("player.seek(20)");
    browser.await(SETTLED);
    browser.screenshot("report-top");
    browser.run("byId('quality').previousElementSibling.scrollIntoView()");
    browser.screenshot("report-charts");
  }

  @Test
  void stepping_keepsALateVideoOnTheReferencesFrame() {
    open(folder.resolve("report.html"));
    browser.run("choose(0, 1); player.seek(29)");
    find("#forward").click();
    find("body").sendKeys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_LEFT);
    browser.await(SETTLED);
    assertThat(find("#position").getText()).isEqualTo("frame 31, 1.03 s");
    double inStep = number(DIFFERENCE);
    for (int frames : new int[] {1, -2}) {
      browser.run("player.videos[1].currentTime += arguments[0] / 30", frames);
      browser.await(SETTLED);
      assertThat(number(DIFFERENCE)).isGreaterThan(2 * inStep);
    }
  }

  @Test
  void seeks_duringALoadOrASeek_waitAndOnlyTheLatestIsMade() {
    open(folder.resolve("report.html"));
    browser.run(
        """
        window.seeks = [0, 0];
        player.videos.forEach((video, side) => video.addEventListener('seeking', () => seeks[side]++));
        choose(0, 2);
        for (let frame = 1; frame <= 40; frame++) player.seek(frame);
        """);
    browser.await(SETTLED);
    // The left one was loading; the right one began a seek at once.
    assertThat(browser.run("return seeks.join()")).isEqualTo("1,2");
    assertThat(
            browser.run(
                "return player.videos.map(video => player.frameAt(video.currentTime)).join()"))
        .isEqualTo("40,40");
  }

  @Test
  void play_runsBothToTheLastFrame() {
    open(folder.resolve("report.html"));
    // On a slow machine the first video can end before the second has begun.
    Rig.await(
        "both have played",
        () -> {
          browser.run("player.seek(0)");
          browser.await(SETTLED);
          find("#play").click();
          browser.await("player.frame === 59 && !player.playing && " + SETTLED);
          return number("return player.videos[1].played.length") > 0;
        });
    assertThat(number("return player.videos[0].currentTime - player.videos[1].currentTime"))
        .isZero();
  }

  @Test
  void clicks_onAChartOrAWorstFrame_seek() {
    open(folder.resolve("report.html"));
    for (int side : new int[] {-1, 1}) {
      WebElement chart = find(side < 0 ? "#quality .u-over" : "#rate .u-over");
      browser.run("arguments[0].scrollIntoView({block: 'center'})", chart);
      mouse().moveToElement(chart, side * chart.getSize().width / 4, 0).click().perform();
      assertThat(number("return player.frame")).isCloseTo(29.5 + side * 14.75, within(1.0));
    }
    find("#worst .stills:last-child button").click();
    assertThat(number("return player.frame"))
        .isEqualTo((double) findings.videos().get(1).worstFrames(Metric.FAST_MS_SG_SIM, 1).get(0));
    assertThat(browser.run("return byId('left').selectedIndex + ' ' + byId('right').selectedIndex"))
        .isEqualTo("0 2");
  }

  @Test
  void wipeAndZoom_followThePointer() {
    open(folder.resolve("report.html"));
    browser.run("player.seek(20); byId('stage').scrollIntoView({block: 'center'})");
    int width = find("#stage").getSize().width;
    mouse().dragAndDropBy(find("#divider"), -width / 4, 0).perform();
    assertThat(number("return +byId('wipe').value")).isCloseTo(25, within(1.0));
    assertThat(find("#wiped").getCssValue("clip-path")).containsPattern("7[45]");
    new Select(find("#zoom")).selectByValue("4");
    double left = number("return player.videos[0].getBoundingClientRect().left");
    mouse().dragAndDropBy(find("#stage"), 100, 0).perform();
    assertThat(number("return player.videos[1].getBoundingClientRect().left"))
        .isCloseTo(left + 100, within(2.0));
    assertThat(number("return player.videos[1].getBoundingClientRect().width"))
        .isCloseTo(4 * width, within(4.0));
    browser.await(SETTLED);
    browser.screenshot("report-zoom");
  }

  @Test
  void longVideos_goIntoAFolderBesideThePage() throws IOException {
    Path page = folder.resolve("a #1 100%?.html");
    HtmlReport.write(
        new ComparisonReport(findings.scoring(), findings.videos().subList(0, 1)),
        page,
        share -> {},
        0);
    open(page);
    assertThat(number("return player.videos[1].videoWidth")).isEqualTo(480);
    assertThat(browser.errors()).isEmpty();
    Files.move(folder.resolve("a #1 100%?.html.videos"), folder.resolve("moved"));
    browser.driver().navigate().refresh();
    browser.await("byId('trouble').textContent.includes('missing')");
  }
}
