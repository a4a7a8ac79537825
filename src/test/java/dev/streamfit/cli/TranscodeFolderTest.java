package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several inputs, and names that are hard to type. */
class TranscodeFolderTest {
  @TempDir Path folder;

  @Test
  void aFolder_goesOnAfterAFailure_andTheExitCodeTells() throws IOException {
    Path in = Files.createDirectories(folder.resolve("in"));
    Files.writeString(in.resolve("a broken.mp4"), "not a video");
    Files.copy(Clips.brief(), in.resolve("clip.MOV"));
    Files.copy(Clips.brief(), in.resolve("clip.mp4"));
    Files.writeString(in.resolve("notes.txt"), "");
    Path out = folder.resolve("new/out");

    Run run = Run.streamfit("transcode", in, "-o", out, "-b", "100k", "--json");

    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err().lines()).hasSize(2);
    assertThat(run.err()).contains("notes.txt: skipped", "a broken.mp4: is not a video");
    JsonNode results = Json.parse("output", run.out()).path("results");
    assertThat(results)
        .extracting(result -> result.has("error"))
        .containsExactly(true, false, false);
    assertThat(out.toFile().list()).containsExactlyInAnyOrder("clip.mp4", "clip-2.mp4");
  }

  @Test
  void noOutput_replacesAnyInput() throws IOException {
    Path first = Files.copy(Clips.brief(), folder.resolve("a.mov"));
    Path second = Files.copy(Clips.brief(), folder.resolve("a.mp4"));

    Run run = Run.streamfit("transcode", first, second, "-o", folder, "-b", "100k", "-y");

    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).contains("a.mp4: is also an input");
    assertThat(second).hasSameBinaryContentAs(Clips.brief());
  }

  @Test
  void oddNames_keepTheirLetters_inTheFormatAskedFor() throws IOException {
    Path colon = Files.copy(Clips.brief(), folder.resolve("http:10%d 5%.mp4"));
    Path dash = Files.copy(Clips.brief(), folder.resolve("-y.mp4"));

    Run run =
        Run.streamfit(
            "transcode", colon, dash, "-o", folder.resolve("out"), "--format", "mkv", "-b", "100k");

    assertThat(run.succeeded().out()).contains("2 of 2 done.");
    assertThat(folder.resolve("out").toFile().list())
        .containsExactlyInAnyOrder("http:10%d 5%.mkv", "-y.mkv");
  }

  @Test
  void whatCannotBeABatch_isRefusedBeforeAnyWork() {
    Path clip = Clips.brief();
    Run.streamfit("transcode", clip, clip, "-o", folder.resolve("one.mp4"), "-b", "100k")
        .failed(2, "not a folder");
    Run.streamfit("transcode", clip, "-", "-o", folder.resolve("out"), "-b", "100k")
        .failed(2, "standard input");
    Run.streamfit("transcode", folder, "-o", folder.resolve("out"), "-b", "100k")
        .failed(1, "has no video files");
    assertThat(folder).isEmptyDirectory();
  }

  @NeedsPrograms
  @Test
  void namesThatStartWithADash_areFiles() throws IOException {
    Files.copy(Clips.brief(), folder.resolve("-y 1.mp4"));
    Witness.run(
        "bash",
        "-c",
        "cd \"$1\" && \"$0\" transcode '-y 1.mp4' -o -out.mp4 -b 100k",
        Path.of("bin/streamfit").toAbsolutePath(),
        folder);
    assertThat(folder.resolve("-out.mp4")).isNotEmptyFile();
  }
}
