package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Runs the recorded commands again, among them those that open what the release stored. */
class ReleasedCommandsTest {
  @TempDir Path work;

  @TestFactory
  List<DynamicTest> run_aRecordedCommand_keepsExitCodeKeysAndMeaning() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Release recorded : Release.all()) {
      Release release = recorded.copyInto(work);
      for (Invocation invocation : release.list("commands.json", Invocation.class)) {
        tests.add(
            dynamicTest(
                release + ": streamfit " + invocation.line(), () -> replay(release, invocation)));
      }
    }
    return tests;
  }

  private static void replay(Release release, Invocation invocation) throws IOException {
    Run run = Invocation.run(release, invocation.line());
    assertThat(run.exitCode())
        .as("%s: %s", invocation.line(), run.err())
        .isEqualTo(invocation.exitCode());
    if (!invocation.printed().isEmpty()) {
      OutputFacts.assertKept(release, invocation.printed(), run.out());
    }
    for (String name : invocation.written()) {
      OutputFacts.assertKept(release, name, release.text("new/" + name));
    }
    for (String key : invocation.sameValues()) {
      JsonNode recorded = Release.JSON.readTree(release.text("outputs/" + invocation.printed()));
      Values.assertHeld(
          invocation.line() + ": " + key,
          recorded.required(key),
          run.json().path(key),
          invocation.tolerance());
    }
  }

  @EachRelease
  void studyRun_onAReleasesVotes_addsToThem(Release recorded) throws Exception {
    Release release = recorded.copyInto(work);
    String printed = Panel.vote(Installation.today(), release, "samviq", 1);

    OutputFacts.assertKept(release, "study-run.json", printed);
    assertThat(viewers(release))
        .containsAll(viewers(recorded))
        .hasSize(viewers(recorded).size() + 1);
  }

  private static List<String> viewers(Release release) {
    JsonNode result =
        Run.streamfit("study", "analyze", release.file("stored/samviq.csv"), "--json").json();
    return result.path("screening").path("viewers").findValuesAsText("viewer");
  }
}
