package dev.streamfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code bin/streamfit} as a process of its own. */
@NeedsPrograms
class LauncherTest {
  @TempDir Path folder;

  @Test
  void streamsThroughPipes() {
    Path output = folder.resolve("out.ts");
    String script =
        "set -o pipefail; ffmpeg -v error -i \"$0\" -c copy -f mpegts - | bin/streamfit transcode - -o - -b 200k --low-latency > \"$1\"";
    assertThat(Witness.run("bash", "-c", script, Clips.brief(), output))
        .contains("Asked for 200.0 kbit/s");
    assertThat(Witness.kbps(Witness.packets(output, "v"), 0, 2))
        .isCloseTo(200, withinPercentage(3));
    assertThat(Witness.decodingErrors(output)).isEmpty();
    assertThat(Witness.packets(output, "a")).hasSameSizeAs(Witness.packets(Clips.brief(), "a"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LC_ALL=C",
        "LANG=",
        "LANG=xx_XX.UTF-8",
        "LC_ALL=xx_XX.UTF-8",
        "LANG=C.UTF-8 LC_TIME=xx_XX.UTF-8"
      })
  void opensAnyNameUnderAnyLocale(String locale) {
    String script =
        "n=$(printf 'caf\\303\\251: 100%% *'); cp \"$0\" \"$1/$n.y4m\"; env -u LC_ALL -u LC_CTYPE -u LANG $2 bin/streamfit transcode \"$1/$n.y4m\" -o \"$1/$n.mkv\" -b 50k && mv \"$1/$n.mkv\" \"$1/out.mkv\" && rm \"$1/$n.y4m\"";
    assertThat(Witness.run("bash", "-c", script, "testvectors/scenes.y4m", folder, locale))
        .contains("caf\u00e9: 100% *.mkv")
        .doesNotContain("locale");
    assertThat(Witness.packets(folder.resolve("out.mkv"), "v")).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "release, JAVA_VERSION=\"11.0.2\", this is Java 11",
    "bin/java, echo 'java version \"1.8.0_402\"' >&2, this is Java 8"
  })
  void tooOldAJavaIsNamed(String file, String content, String message) throws IOException {
    Path java = Files.createDirectory(folder.resolve("bin")).resolve("java");
    Files.createFile(java).toFile().setExecutable(true);
    Files.writeString(folder.resolve(file), content + "\n");
    assertThat(failure()).contains(message, "Java 17 or later", "apt install");
  }

  @Test
  void aMissingJavaIsNamed() {
    assertThat(failure()).contains("Java 17 or later", "apt install", "JAVA_HOME");
  }

  private String failure() {
    String printed =
        Witness.run("sh", "-c", "JAVA_HOME=\"$0\" bin/streamfit --version; test $? = 1", folder);
    assertThat(printed).startsWith("streamfit: ").hasLineCount(1);
    return printed;
  }

  @Test
  @Timeout(Hang.SECONDS)
  void stoppedInMidEncodeLeavesNoFile() throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                "bin/streamfit",
                "transcode",
                Clips.base().toString(),
                "-b",
                "200k",
                "--preset",
                "placebo",
                "-o",
                folder.resolve("out.mp4").toString())
            .start();
    while (Arrays.stream(folder.toFile().listFiles()).allMatch(file -> file.length() == 0)
        && process.isAlive()) {
      Thread.sleep(20);
    }
    process.destroy();
    assertThat(process.waitFor()).isEqualTo(143);
    assertThat(folder).isEmptyDirectory();
  }
}
