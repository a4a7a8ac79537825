package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.io.PartialFiles;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Run;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A transcode, as a process of its own, that cannot finish. */
@NeedsPrograms
class InterruptionTest {
  @TempDir Path folder;

  @Test
  void aFullDisk_isNamed_andTheEarlierOutputStays() throws IOException {
    Path earlier = Files.writeString(folder.resolve("out.mp4"), "earlier");
    String script =
        "bin/streamfit --version >/dev/null; ulimit -f 20; bin/streamfit transcode \"$0\" -y -o \"$1\" -b 200k; echo $?";

    assertThat(Witness.run("bash", "-c", script, Clips.brief(), earlier).lines())
        .endsWith("streamfit: " + earlier + ": cannot write: File too large", "1");
    assertThat(earlier).hasContent("earlier");
    assertThat(folder.toFile().list()).hasSize(1);
  }

  @Test
  void aClosedPipe_endsItWithOneLine() {
    String script =
        "bin/streamfit transcode \"$0\" -o - -b 400k | head -c 1 >/dev/null; echo ${PIPESTATUS[0]}";
    assertThat(Witness.run("bash", "-c", script, Clips.base()).lines())
        .endsWith("streamfit: standard output: cannot write: Broken pipe", "1");
  }

  @Test
  @Timeout(Hang.SECONDS)
  void aKill_leavesTheEarlierOutput_andTheNextRunClearsUp()
      throws IOException, InterruptedException {
    Path earlier = Files.writeString(folder.resolve("out.mp4"), "earlier");
    Process process =
        new ProcessBuilder(
                "bin/streamfit",
                "transcode",
                Clips.base().toString(),
                "-b",
                "200k",
                "--preset",
                "placebo",
                "-y",
                "-o",
                earlier.toString())
            .start();
    while (folder.toFile().list().length == 1 && process.isAlive()) {
      Thread.sleep(20);
    }
    PartialFiles.deleteAbandoned(folder);
    assertThat(folder.toFile().list()).as("a running transcode's file stays").hasSize(2);
    process.destroyForcibly().waitFor();
    assertThat(earlier).hasContent("earlier");

    Run.streamfit("transcode", Clips.brief(), "-b", "100k", "-o", folder.resolve("next.mp4"))
        .succeeded();

    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("out.mp4", "next.mp4");
  }
}
