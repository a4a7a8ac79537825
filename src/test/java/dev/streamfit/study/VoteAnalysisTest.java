package dev.streamfit.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Csv;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Shared;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VoteAnalysisTest {
  private static final String WIDE =
      """
      video,reference,ann,bob,cy,dee,odd
      r.mp4,r.mp4,90,100,80,90,10
      a.mp4,r.mp4,70,80,75,65,40
      b.mp4,r.mp4,50,55,40,45,60
      c.mp4,r.mp4,20,30,10,,90
      """;

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static JsonNode analyze(Object... arguments) {
    return Run.streamfit(
            Stream.concat(Stream.of("study", "analyze", "--json"), Arrays.stream(arguments))
                .toArray())
        .json();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void publicRatings_giveThePublishedScoresAndIntervals(int test) {
    Path ratings = Shared.path("ratings/avt-vqdb-uhd-1/test_" + test);
    // The fourth test's two tables name the codec differently.
    UnaryOperator<String> key = name -> test == 4 ? name.replace("_hevc", "_h264") : name;
    Map<String, Csv.Row> published =
        Csv.read(ratings.resolve("mos_ci.csv"), "mos").rows().stream()
            .collect(Collectors.toMap(row -> key.apply(row.text("video_name")), row -> row));
    assertThat(analyze(ratings.resolve("per_viewer.csv")).path("videos"))
        .hasSize(published.size())
        .allSatisfy(
            video -> {
              Csv.Row row = published.get(key.apply(video.path("video").asText()));
              assertThat(video.path("mos").asDouble()).isCloseTo(row.number("mos"), within(1e-6));
              assertThat(video.path("ci").asDouble()).isCloseTo(row.number("ci"), within(1e-6));
            });
  }

  @Test
  void publicMetrics_putVmafSignificantlyAbovePsnr() {
    Path ratings = Shared.path("ratings/avt-vqdb-uhd-1/test_1");
    JsonNode metrics =
        analyze(
                ratings.resolve("per_viewer.csv"),
                "--metrics",
                ratings.resolve("objective_scores.csv"),
                "--columns",
                "psnr_score,vmaf_score")
            .path("metrics");
    assertThat(metrics.findValuesAsText("metric")).containsExactly("vmaf_score", "psnr_score");
    assertThat(metrics.at("/1/videos").asInt()).isEqualTo(180);
    assertThat(metrics.at("/1/p_against_best/rmse").asDouble(1)).isLessThan(0.05);
  }

  @Test
  void screening_namesTheOddViewerAndDropsThemOnlyWhenAsked() throws IOException {
    Path votes = file("votes.csv", WIDE);
    assertThat(Run.streamfit("study", "analyze", votes).succeeded().out())
        .contains("5 viewers; screening rejects odd (-", "still count");
    assertThat(analyze(votes).at("/videos/1/mos").asDouble()).isEqualTo(66);
    JsonNode video = analyze(votes, "--screen").at("/videos/1");
    assertThat(
            Stream.of("viewers", "mos", "ci", "dmos", "dmos_ci")
                .mapToDouble(field -> video.path(field).asDouble())
                .toArray())
        .containsExactly(
            new double[] {4, 72.5, 1.96 * Math.sqrt(125 / 3.0) / 2, 82.5, 1.96 * Math.sqrt(75) / 2},
            within(2e-4));
  }

  @Test
  void rowPerVote_savedByASpreadsheet_feedsCalibrate() throws IOException {
    Path votes = folder.resolve("votes.csv");
    Files.writeString(
        votes,
        "\uFEFFMy test\r\n\r\nSubject;File;Reference;Rating\r\n1;r;r;5\r\n1;-ä;r;3,5\r\n1;-ä;r;2,5\r\n2;r;r;4\r\n2;-a\u0308;r;4\r\n2;lone;;2\r\n;;;\r\n",
        StandardCharsets.UTF_16LE);
    assertThat(Run.streamfit("study", "analyze", votes, "--csv").succeeded().out())
        .isEqualTo(
            "video,mos,ci,viewers,dmos,dmos_ci\nr,4.5,0.979982,2,5,0\n'-ä,3.5,0.979982,2,4,1.959964\nlone,2,,1,,\n");
  }

  @Test
  void pairs_getAnExactTestThatAllowsForTheirNumber() throws IOException {
    String rows =
        IntStream.range(0, 10)
            .mapToObj(
                viewer ->
                    viewer
                        + (viewer < 9 ? ",b,a\n" : ",a,b\n")
                        + viewer
                        + (viewer < 6 ? ",a,c\n" : ",c,a\n"))
            .collect(Collectors.joining());
    JsonNode pairs =
        analyze(file("pairs.csv", "viewer,preferred,other\n" + rows + "0,b,a\n")).path("pairs");
    assertThat(pairs.findValuesAsText("preferred")).containsExactly("b", "a");
    assertThat(pairs.at("/0/p").asDouble()).isCloseTo(22 / 1024.0, within(1e-12));
    assertThat(pairs.at("/0/adjusted_p").asDouble()).isCloseTo(44 / 1024.0, within(1e-12));
    assertThat(pairs.findValuesAsText("significant")).containsExactly("true", "false");
  }

  @Test
  void metrics_withARowPerFrameAndFolders_areJoinedAndFitted() throws IOException {
    Path table =
        file(
            "metrics.csv",
            "video,frame,loss,guess,fixed\nx/r.mp4,0,0,1,7\nx/a.mp4,0,17,3,7\nx/a.mp4,1,18,3,7\nx/b.mp4,0,42.5,2,7\nx/c.mp4,0,70,1,7\nx/other.mp4,0,1,1,7\n");
    JsonNode metrics =
        analyze(file("votes.csv", WIDE), "--screen", "--metrics", table).path("metrics");
    assertThat(metrics.findValuesAsText("metric")).containsExactly("loss", "guess");
    assertThat(
            Stream.of("pearson", "spearman", "rmse")
                .mapToDouble(field -> metrics.get(0).path(field).asDouble())
                .toArray())
        .containsExactly(1, 1, 0);
    assertThat(metrics.at("/0/against").asText()).isEqualTo("dmos");
  }

  @Test
  void faultyTables_getOneLine() throws IOException {
    Path votes = file("votes.csv", WIDE);
    Run.streamfit("study", "analyze", file("a.csv", WIDE.replace("55", "5S")))
        .failed(1, "a.csv: line 4", "'5S' under 'bob'");
    Run.streamfit(
            "study",
            "analyze",
            file("b.csv", "video,mos,ci,viewers,dmos,dmos_ci\na,3,0.2,9,4,0.3\n"))
        .failed(1, "b.csv: has no votes");
    Run.streamfit("study", "analyze", file("c.csv", "video,score\na,3\n"))
        .failed(1, "'viewer' and 'score'");
    Run.streamfit("study", "analyze", votes, "--metrics", file("d.csv", "video,psnr\nz,3\n"))
        .failed(1, "names 0 of the rated videos");
    Run.streamfit("study", "analyze", votes, "--csv", votes, "-y").failed(1, "is also an input");
    Run.streamfit("study").failed(2, "'run' or 'analyze'");
  }

  @Test
  void aViewersName_inAnotherLetterCase_isTheSameViewer() throws IOException {
    JsonNode videos =
        analyze(file("votes.csv", "viewer,video,score\nAnn,a,1\nANN,a,3\nBob,a,5\n"))
            .path("videos");

    assertThat(videos.path(0).path("mos").asDouble()).isEqualTo(3.5);
  }
}
