package dev.streamfit.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.abr.SimulatedPlayer;
import dev.streamfit.abr.TraceLink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From files to results, without the command line. */
class SimulationTest {
  private static final String MPD =
      """
      <MPD type="static" mediaPresentationDuration="PT40S"><Period><AdaptationSet mimeType="video/mp4">
      <SegmentTemplate duration="4" initialization="init.mp4" media="$Bandwidth$-$Number$.m4s"/>
      <Representation id="b" bandwidth="800000"><SupplementalProperty schemeIdUri="urn:streamfit:segment-quality:1" value="ssim 0.95"/></Representation>
      <Representation id="a" bandwidth="200000"><SupplementalProperty schemeIdUri="urn:streamfit:segment-quality:1" value="ssim 0.8"/></Representation>
      </AdaptationSet></Period></MPD>
      """;

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Path file(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.resolveSibling("."));
    return Files.writeString(file, text);
  }

  private Path trace(String name, int kbps) throws IOException {
    return file(name, "duration_ms,bandwidth_kbps,latency_ms\n1000," + kbps + ",20\n");
  }

  private SimulatedVideo video(String mpd) throws IOException {
    return SimulatedVideo.of(ManifestRenditions.read(file("a.mpd", mpd).toString()), warnings::add);
  }

  @Test
  void findTraces_folder_goesOneLevelDownAndListsEachOnce() throws IOException {
    Path top = trace("a.csv", 1);
    Path below = trace("sub/b.CSV", 1);
    trace("sub/deeper/c.csv", 1);
    trace(".hidden.csv", 1);
    assertThat(TraceFiles.find(List.of(folder, top))).containsExactly(top, below);
  }

  @Test
  void readTraces_sharedFileName_namesAllByPath() throws IOException {
    Path first = trace("x/a.csv", 1);
    Path second = trace("y/a.csv", 1);
    assertThat(TraceFiles.read(List.of(first), null)).containsOnlyKeys("a.csv");
    assertThat(TraceFiles.read(List.of(first, second), null))
        .containsOnlyKeys(first.toString(), second.toString());
  }

  @Test
  void readTraces_givenLatency_replacesThatOfTheTrace() throws IOException {
    List<Path> files = List.of(trace("a.csv", 500));
    assertThat(TraceFiles.read(files, null).values())
        .extracting(link -> link.periodAt(0))
        .containsExactly(new TraceLink.Period(1, 500, 0.02));
    assertThat(TraceFiles.read(files, 0.5).values())
        .extracting(link -> link.periodAt(0))
        .containsExactly(new TraceLink.Period(1, 500, 0.5));
  }

  @Test
  void video_statedQuality_isUsedWithRealSizesWhereFilesExist() throws IOException {
    file("200000-1.m4s", "x".repeat(50_000));
    SimulatedVideo video = video(MPD);
    assertThat(video.metric()).isEqualTo("ssim");
    assertThat(video.ladder().qualityRange()).isEqualTo(1);
    assertThat(video.ladder().rungs().get(0).kilobits()).startsWith(400.0, 800.0).hasSize(10);
    assertThat(warnings).isEmpty();
  }

  @Test
  void video_mixedMetricsAndNoMedia_warnsAndGoesByTheRate() throws IOException {
    SimulatedVideo video = video(MPD.replace("ssim 0.95", "psnr 40"));
    assertThat(video.metric()).isEqualTo("nominal");
    assertThat(video.ladder().rungs())
        .extracting(rung -> rung.quality().get(0))
        .containsExactly(50.0, 80.0);
    assertThat(warnings).singleElement().asString().contains("init.mp4");
  }

  @Test
  void json_twoTraces_givesEachAndTheirMean() throws IOException {
    Map<String, TraceLink> links =
        TraceFiles.read(List.of(trace("a.csv", 100), trace("b.csv", 200)), 0.0);
    Simulation simulation =
        new Simulation(video(MPD), new SimulatedPlayer(120, 0), links, List.of(), 0);
    JsonNode vqba = simulation.json().path("results").path(0);
    // At 100 kbit/s each of the nine later segments takes 8 s and plays for 4.
    assertThat(vqba.path("per_trace"))
        .extracting(row -> row.path("stall_seconds").asDouble())
        .containsExactly(36.0, 0.0);
    assertThat(vqba.path("stall_seconds").asDouble()).isEqualTo(18);
  }
}
