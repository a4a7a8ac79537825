package dev.streamfit.transcode.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.io.Json;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.pipeline.FrameRecord;
import dev.streamfit.transcode.plan.Choice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameReportTest {
  private static final Choice CHOICE =
      new Choice("spatial", new Size(320, 180), 25, 1, 61.23456, true);

  @TempDir Path folder;

  private String written(String name, String input) throws IOException {
    FrameReport report = new FrameReport(folder.resolve(name));
    report.onFrame(new FrameRecord(40_000, 40_000, 'P', 99.6, 120, 30.126, CHOICE));
    report.onFrame(new FrameRecord(0, 40_000, 'I', 900, 880, 24, CHOICE));
    report.write(Json.object().put("input", input));
    return Files.readString(folder.resolve(name));
  }

  @Test
  void write_csv_listsFramesInPresentationOrder() throws IOException {
    assertThat(written("frames.CSV", "in.mp4").lines())
        .containsExactly(
            "frame,time_seconds,duration_seconds,type,target_bits,bits,qp,mode,width,height,fps,quality",
            "0,0.0,0.04,I,900,880,24.0,spatial,320,180,25.0,61.235",
            "1,0.04,0.04,P,100,120,30.13,spatial,320,180,25.0,61.235");
  }

  @Test
  void write_pageWithMarkupInAName_keepsItAsText() throws IOException {
    assertThat(written("frames.html", "</script><b>/*UPLOT_JS*/"))
        .contains("\\u003c/script>\\u003cb>/*UPLOT_JS*/")
        .doesNotContain("/*DATA*/", "/*UPLOT_CSS*/");
  }

  @Test
  void create_unknownExtension_isRefused() {
    assertThatThrownBy(() -> new FrameReport(folder.resolve("frames.txt")))
        .hasMessageEndingWith("must end in .json, .csv or .html");
  }
}
