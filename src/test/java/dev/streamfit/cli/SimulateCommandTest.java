package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.proxy.Fixtures;
import dev.streamfit.testing.Browser;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateCommandTest {
  private static final String TRACE =
      "[{\"duration_ms\": 20000, \"bandwidth_kbps\": 900.5, \"latency_ms\": 100},\n{\"duration_ms\": 90000, \"bandwidth_kbps\": 80}]";
  private static final String MPD =
      """
      <MPD type="static" mediaPresentationDuration="PT600S"><Period><AdaptationSet mimeType="video/mp4">
      <SegmentTemplate duration="4" initialization="init.mp4" media="$Bandwidth$-$Number$.m4s"/>
      <Representation id="a" bandwidth="235000"><SupplementalProperty schemeIdUri="urn:streamfit:segment-quality:1" value="ssim 0.8 0.85"/></Representation>
      <Representation id="b" bandwidth="750000"><SupplementalProperty schemeIdUri="urn:streamfit:segment-quality:1" value="ssim 0.92"/></Representation>
      <Representation id="c" bandwidth="2350000"><SupplementalProperty schemeIdUri="urn:streamfit:segment-quality:1" value="ssim 0.98"/></Representation>
      </AdaptationSet></Period></MPD>
      """;

  @TempDir Path work;

  private Path file(String name, String text) throws IOException {
    Files.createDirectories(work.resolve(name).getParent());
    return Files.writeString(work.resolve(name), text);
  }

  private static Run simulate(Object manifest, Object traces, Object... more) {
    return Run.streamfit(
        Stream.concat(
                Stream.of("simulate", "--manifest", manifest, "--traces", traces), Stream.of(more))
            .toArray());
  }

  private static Map<String, JsonNode> results(Run run) {
    Map<String, JsonNode> results = new LinkedHashMap<>();
    run.json()
        .path("results")
        .forEach(result -> results.put(result.path("algorithm").asText(), result));
    return results;
  }

  @Test
  void simulate_steadyLink_reportsEveryStrategyAsJsonAndAsATable() throws IOException {
    Path mpd = file("ladder 100%.mpd", MPD);
    Path trace = file("steady.json", "[{\"duration_ms\": 1000, \"bandwidth_kbps\": 188}]");
    Map<String, JsonNode> results = results(simulate(mpd, trace, "--latency", "1s", "--json"));
    assertThat(results.keySet())
        .containsExactly(
            "vqba",
            "vqba-0.005",
            "vqba-0.02",
            "vqba-0.1",
            "vqba-thesis",
            "bba",
            "festive",
            "osmf",
            "streamfit");
    JsonNode bba = results.get("bba");
    // Each of the 150 segments takes 1 + 5 s, and plays for 4.
    assertThat(
            Stream.of(
                    "stall_seconds",
                    "startup_seconds",
                    "switches",
                    "mean_quality",
                    "worst_quality",
                    "mean_kbps",
                    "bytes")
                .map(key -> bba.path(key).asDouble()))
        .containsExactly(298.0, 6.0, 0.0, 0.8497, 0.8, 235.0, 17_625_000.0);
    assertThat(simulate(mpd, trace, "--latency", "1s").succeeded().out())
        .containsPattern("\nbba +298.00 +149.00 +6.00");
  }

  @ParameterizedTest
  @ValueSource(ints = {120, 240})
  void onThe3gTracesVqbaStallsNoLongerThanBba(int buffer) throws IOException {
    Map<String, JsonNode> results =
        results(
            simulate(
                file("a.mpd", MPD), Shared.path("traces/norway-3g"), "--buffer", buffer, "--json"));
    assertThat(results.get("vqba").path("stall_seconds").asDouble())
        .isLessThanOrEqualTo(results.get("bba").path("stall_seconds").asDouble());
    assertThat(results.get("vqba").path("mean_kbps").asDouble()).isGreaterThan(2 * 235);
  }

  @Test
  void filesAsPeopleSaveThemGiveTheSameResult() throws IOException {
    Map<String, JsonNode> clean =
        results(simulate(file("a.mpd", MPD), file("a.json", TRACE), "--json"));
    Path mpd =
        Files.write(
            work.resolve("b.MPD"),
            ("\n" + MPD)
                .replace("0.92", "0,92")
                .replace("\n", "\r\n")
                .getBytes(StandardCharsets.UTF_16));
    file(
        "traces/a.CSV",
        "\uFEFFOn the tram\r\n\r\nDuration ms;Bandwidth kbps;Latency ms\r\n20000;900,5;100\r\n;;\r\n90000;80;\r\n");
    file("traces/notes.txt", "not a trace");
    Map<String, JsonNode> saved = results(simulate(mpd, work.resolve("traces"), "--json"));
    assertThat(saved.toString().replace("a.CSV", "a.json")).isEqualTo(clean.toString());
  }

  @NeedsPrograms
  @Test
  void aManifestWithoutQualityIsPredictedFromItsMediaOrElseWarnedOf() throws IOException {
    Path trace = file("a.json", TRACE);
    JsonNode real = simulate(Fixtures.file(Fixtures.ts()), trace, "--json").json();
    assertThat(real.path("quality_metric").asText()).isEqualTo("mdvqm");
    assertThat(real.path("results").path(0).path("bytes").asInt())
        .isEqualTo(
            IntStream.range(0, 5).map(at -> Fixtures.bytes("/ts/index" + at + ".ts").length).sum());
    Run bare = simulate(file("a.mpd", MPD.replaceAll("<Supp[^>]*>", "")), trace, "--json");
    assertThat(bare.json().path("quality_metric").asText()).isEqualTo("nominal");
    assertThat(bare.err()).contains("warning", "init.mp4: no such file");
  }

  @Test
  void badInputGetsOneLine() throws IOException {
    Path mpd = file("a.mpd", MPD);
    Path trace = file("a.json", TRACE);
    simulate(work.resolve("none.mpd"), trace).failed(1, "none.mpd", "no such file");
    simulate(trace, trace).failed(1, "a.json", "not a playlist or an MPD");
    simulate(file("b.mpd", MPD.replace("0.92", "good")), trace)
        .failed(1, "b.mpd", "representation b");
    simulate(file("c.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:CODECS=\"avc1\"\nx.m3u8\n"), trace)
        .failed(1, "line 2", "BANDWIDTH");
    simulate(mpd, file("b.csv", "duration_ms,bandwidth_kbps\n5,-1\n")).failed(1, "b.csv", "line 2");
    simulate(mpd, file("c.json", "[{\"duration_ms\": 5, \"bandwidth_kbps\": 0}]"))
        .failed(1, "above zero");
    simulate(mpd, Files.createDirectory(work.resolve("empty"))).failed(1, "holds no");
    simulate(mpd, trace, "--buffer", "5", "--startup", "9").failed(2, "--buffer");
    simulate(mpd, trace, "--html", mpd, "-y").failed(1, "also an input");
  }

  @NeedsPrograms
  @Test
  void thePagePlotsATraceWhoseNameStaysText() throws IOException {
    file("traces/<img src=x>.json", TRACE);
    file("traces/b.json", TRACE.replace("80", "2000"));
    Path page = work.resolve("page.html");
    simulate(file("a.mpd", MPD), work.resolve("traces"), "--html", page).succeeded();
    try (Browser browser = new Browser()) {
      browser.open(page.toUri().toString());
      browser.await("document.querySelectorAll('canvas').length === 3");
      browser.screenshot("simulation");
      assertThat(browser.run("return trace.value")).isEqualTo("<img src=x>.json");
      assertThat(
              browser.run(
                  "document.querySelectorAll('input')[6].click(); return document.querySelector('.u-legend').innerText"))
          .asString()
          .contains("link", "vqba", "festive");
      assertThat(browser.errors()).isEmpty();
    }
  }
}
