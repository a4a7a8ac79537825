package dev.streamfit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Nginx;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.Manual;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds a copy of the sources, removes it, and uses what is left: the archive and the library. */
@NeedsPrograms
class PackageTest {
  private static final Path LIBRARY_PAGE = Path.of("docs", "library.md");
  private static final String VERSION =
      Manual.find(Path.of("pom.xml"), "<version>(.*)</version>").get(0);

  /** So that the test replaces no version that the user has installed. */
  private static final String TEST_VERSION = "0-package-test";

  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));

  /** Maven and the examples end too soon to repay the optimising compiler. */
  private static final String QUICK_JIT = "-XX:TieredStopAtLevel=1";

  @TempDir static Path work;
  private static Path archive;

  /** Runs a script in a folder, with the test's own folder as the home. */
  private static String shell(Path folder, String script) {
    return Witness.run("env", "HOME=" + work, "bash", "-ec", "cd \"$0\"\n" + script, folder);
  }

  private static void maven(Path project, String goals) {
    Witness.run(
        "env",
        "JDK_JAVA_OPTIONS=" + QUICK_JIT,
        "bash",
        "-ec",
        "cd \"$0\"; mvn -B -q -Dmaven.repo.local=\"$1\" " + goals,
        project,
        System.getProperty("localRepository"));
  }

  @BeforeAll
  static void buildAndInstall() throws IOException {
    Path copy = Files.createDirectories(work.resolve("a checkout/src")).getParent();
    Witness.run("cp", "-R", ".mvn", "README.md", "bin", "docs", "profiles", copy);
    Witness.run("cp", "-R", "src/main", copy.resolve("src"));
    Files.writeString(copy.resolve("pom.xml"), asTested(Files.readString(Path.of("pom.xml"))));
    maven(copy, "install");

    String install = Manual.blocks(Path.of("docs", "deployment.md"), "sh").get(0);
    assertThat(install).startsWith("mvn package").contains("streamfit-" + VERSION + ".tar.gz");
    shell(
        copy, install.substring(install.indexOf('\n')).replace("-" + VERSION, "-" + TEST_VERSION));
    archive =
        Files.move(
            copy.resolve("target/streamfit-" + TEST_VERSION + ".tar.gz"),
            work.resolve("package.tar.gz"));
    assertThat(
            Witness.run(
                JAVA_HOME.resolve("bin/jar"),
                "tf",
                copy.resolve("target/streamfit-" + TEST_VERSION + "-javadoc.jar")))
        .contains("api/Streamfit.html", "StreamfitException.html")
        .doesNotContain("transcode/");
    Witness.run("rm", "-r", copy);
  }

  private static String asTested(String pom) {
    assertThat(pom).contains("<version>" + VERSION + "</version>");
    return pom.replaceFirst("<version>.*</version>", "<version>" + TEST_VERSION + "</version>");
  }

  @Test
  void archive_isSmallAndHoldsOneFolder() throws IOException {
    String top = "streamfit-" + TEST_VERSION + "/";
    assertThat(Files.size(archive)).isLessThan(70_000_000);
    assertThat(Witness.run("tar", "tzf", archive).lines())
        .allMatch(name -> name.startsWith(top))
        .contains(top + "bin/streamfit", top + "profiles/thesis.json", top + "docs/proxy.md");
  }

  @Test
  void installed_runsThroughItsLinkFromAnotherFolder(@TempDir Path folder) throws IOException {
    Files.copy(Clips.brief(), folder.resolve("in.mp4"));
    String printed =
        shell(
            folder,
            "~/.local/bin/streamfit --version; ~/.local/bin/streamfit transcode in.mp4 -o out.mp4 -b 100k --profile ~/.local/opt/*/profiles/thesis.json");

    assertThat(printed).startsWith("streamfit " + TEST_VERSION).doesNotContain("building");
    assertThat(Witness.decodingErrors(folder.resolve("out.mp4"))).isEmpty();
  }

  @Test
  void completion_offersCommandsAndOptions() {
    String script =
        """
        source ~/.local/opt/*/completion/streamfit.bash
        compopt() { :; }
        offer() { COMP_WORDS=("$@"); COMP_LINE="$*"; COMP_CWORD=$(($# - 1)); _complete_streamfit || true; echo "${COMPREPLY[*]}"; }
        offer streamfit tra
        offer streamfit serve --cache-d
        """;
    assertThat(shell(work, script).lines()).containsExactly("transcode", "--cache-dir");
  }

  @Test
  void separateProject_buildsAndRunsTheManualsExamples(@TempDir Path project) throws Exception {
    String pom =
        new String(PackageTest.class.getResourceAsStream("embedder-pom.xml").readAllBytes());
    Files.writeString(
        project.resolve("pom.xml"),
        pom.replace(
            "<!-- the manual's dependency -->",
            asTested(Manual.blocks(LIBRARY_PAGE, "xml").get(0))));
    Path sources = Files.createDirectories(project.resolve("src/main/java"));
    for (String source : Manual.blocks(LIBRARY_PAGE, "java")) {
      Files.writeString(
          sources.resolve(source.replaceFirst("(?s).*?public class (\\w+).*", "$1.java")), source);
    }
    Files.copy(Clips.brief(), project.resolve("in.mp4"));
    maven(project, "compile dependency:build-classpath -Dmdep.outputFile=classpath");
    String classpath = "target/classes:" + Files.readString(project.resolve("classpath"));
    assertThat(classpath).doesNotContain("logback", "picocli");
    List<String> java =
        List.of(
            JAVA_HOME.resolve("bin/java").toString(),
            QUICK_JIT,
            "-Duser.language=en",
            "-cp",
            classpath);

    assertThat(shell(project, "'" + String.join("' '", java) + "' Shrink"))
        .contains("100%")
        .containsPattern("\\b(9\\d|10\\d) kbit/s, SSIM 0\\.[5-9]");
    assertThat(Witness.decodingErrors(project.resolve("out.mp4"))).isEmpty();

    int port = Nginx.freePort();
    Process server =
        new ProcessBuilder(java.get(0), QUICK_JIT, "-cp", classpath, "Serve", "" + port)
            .directory(project.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertThat(server.inputReader().readLine()).startsWith("Ask for /in.mp4?kbps=200");
      assertThat(Rig.send("GET", "http://127.0.0.1:" + port + "/in.mp4?kbps=200").ok().adaptation())
          .contains("kbps=200");
      server.getOutputStream().close();
      assertThat(Hang.ends(server)).as("no thread is left").isTrue();
      assertThat(server.exitValue()).isZero();
    } finally {
      server.destroyForcibly();
    }
  }
}
