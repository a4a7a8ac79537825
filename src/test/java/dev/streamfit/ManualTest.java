package dev.streamfit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.streamfit.proxy.FakeOrigin;
import dev.streamfit.proxy.Rig;
import dev.streamfit.testing.Hang;
import dev.streamfit.testing.Manual;
import dev.streamfit.testing.NeedsPrograms;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs every line of the manual's {@code sh} blocks that calls streamfit, in a shell. Each block
 * has a folder of its own, where {@link ExampleFiles} makes what it names. Addresses become
 * loopback's.
 */
@NeedsPrograms
class ManualTest {
  private static final Pattern CALL =
      Pattern.compile("^(?:\\w+=\\S+ +|[^#]*\\| *)*(?:bin/)?streamfit .*");
  private static final Pattern SERVER =
      Pattern.compile(".*streamfit (serve(?!.*--sign )|study run)\\b.*");
  private static final Pattern LISTENING = Pattern.compile("http://127\\.0\\.0\\.1:\\d+/");

  @TempDir static Path work;
  private static ExampleFiles files;
  private static FakeOrigin origin;
  private static ExecutorService runners;

  @BeforeAll
  static void start() throws IOException {
    files = new ExampleFiles(work);
    origin = new FakeOrigin(files.media());
    runners = Executors.newFixedThreadPool(2);
  }

  @AfterAll
  static void stop() {
    runners.shutdownNow();
    origin.close();
  }

  @TestFactory
  List<DynamicTest> examples() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : Manual.pages()) {
      for (String block : Manual.blocks(page, "sh")) {
        List<String> calls =
            block
                .replace("\\\n", " ")
                .lines()
                .map(line -> line.replaceFirst("\\s+#.*", "").strip())
                .filter(CALL.asMatchPredicate())
                .toList();
        if (!calls.isEmpty()) {
          Future<?> run = runners.submit(() -> runAll(calls));
          tests.add(dynamicTest(page + ": " + calls.get(0), run::get));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(8);
    return tests;
  }

  private static Path runAll(List<String> calls) throws Exception {
    Path folder = files.newFolder();
    for (String call : calls) {
      boolean server = SERVER.matcher(call).matches();
      String line =
          call.replaceAll("https?://[^/\\s'\"]+", origin.toString())
              .replaceAll("(?<=[ =])/(srv|var|etc)/", "$1/")
              .replaceAll("--(listen|admin) \\S*\\d", "--$1 0");
      line += line.contains("study run") && !line.contains("--listen") ? " --listen 0" : "";
      files.provide(folder, line);
      Path log = folder.resolve(".log");
      Process process = start(line, folder, log);
      try {
        if (server) {
          assertServes(process, log, call);
        } else {
          assertThat(Hang.ends(process)).as(call).isTrue();
          assertThat(process.exitValue()).as("%s: %s", call, text(log)).isZero();
        }
      } finally {
        process.descendants().forEach(ProcessHandle::destroy);
        process.destroy();
        process.waitFor();
      }
    }
    return folder;
  }

  private static Process start(String line, Path folder, Path log) throws IOException {
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-o", "pipefail", "-c", line)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    shell
        .environment()
        .putAll(
            Map.of(
                "PATH",
                folder.resolve("bin") + ":" + System.getenv("PATH"),
                "XDG_CACHE_HOME",
                folder.resolve(".cache").toString(),
                "STREAMFIT_LISTEN",
                "0",
                "STREAMFIT_ADMIN",
                "0",
                "STREAMFIT_CLIENT_TIMEOUT",
                Hang.SETTING,
                // The runs are too short to repay the optimising compiler.
                "STREAMFIT_JAVA_OPTS",
                "-XX:TieredStopAtLevel=1"));
    if (line.contains("--sign ")) {
      shell.environment().put("STREAMFIT_SIGNING_KEY", "a key for the manual's test");
    }
    return shell.start();
  }

  private static void assertServes(Process process, Path log, String call) {
    Rig.await(call, () -> !process.isAlive() || LISTENING.matcher(text(log)).find());
    Matcher url = LISTENING.matcher(text(log));
    assertThat(process.isAlive() && url.find()).as("%s: %s", call, text(log)).isTrue();
    Rig.send("GET", url.group() + (call.contains("study run") ? "" : "_streamfit/health")).ok();
  }

  private static String text(Path log) {
    try {
      return new String(Files.readAllBytes(log));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void benchmarks_thatThePagesName_exist() throws IOException {
    List<String> classes =
        Stream.of(Path.of("src/bench/java/dev/streamfit/bench").toFile().list())
            .map(name -> name.toLowerCase(Locale.ROOT))
            .toList();
    for (Path page : Manual.pages()) {
      for (String name : Manual.find(page, "bin/bench ([a-z][a-z-]*)")) {
        assertThat(classes).as(page.toString()).contains(name.replace("-", "") + "bench.java");
      }
    }
  }
}
