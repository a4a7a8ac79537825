package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.testing.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

/** What an operator has set up, and what their monitoring reads. */
class ReleasedSettingsTest {
  /** Wide enough for a change in a segment's overhead, and too narrow for another profile. */
  private static final double QUALITY_TOLERANCE = 5;

  @TempDir Path work;

  @EachRelease
  void settings_ofARelease_areReadFromTheSamePlaces(Release recorded) throws Exception {
    List<String> facts = recorded.lines("settings.txt");
    List<String> keys = facts.stream().map(fact -> fact.split(" ")[0]).distinct().toList();
    Facts.assertKept(
        "the settings",
        facts,
        SettingFacts.read(Installation.today(), recorded.copyInto(work), keys));
  }

  @EachRelease
  void serve_withAReleasesConfiguration_behavesAndReportsAlike(Release recorded) throws Exception {
    JsonNode effects = Release.JSON.readTree(recorded.text("config-effects.json"));
    List<String> targets =
        effects.properties().stream()
            .map(Map.Entry::getKey)
            .filter(key -> key.startsWith("/"))
            .toList();

    ConfiguredProxy today =
        ConfiguredProxy.run(Installation.today(), recorded.copyInto(work), targets);

    for (Map.Entry<String, JsonNode> effect : effects.properties()) {
      Values.assertHeld(
          effect.getKey(),
          effect.getValue(),
          today.effects().path(effect.getKey()),
          QUALITY_TOLERANCE);
    }
    for (Map.Entry<String, String> output : today.outputs().entrySet()) {
      OutputFacts.assertKept(recorded, output.getKey(), output.getValue());
    }
  }

  @EachRelease
  void compare_withVariablesForVmafDebugAndJava_obeysEach(Release recorded) throws Exception {
    Map<String, String> variables =
        Map.of(
            "STREAMFIT_VMAF", "./no-such-scorer",
            "STREAMFIT_DEBUG", "1",
            "STREAMFIT_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+PrintCommandLineFlags");
    String line = "compare clips/a.mp4 clips/a1.mp4 --metrics vmaf";
    try (Launched launched = Installation.today().start(recorded.copyInto(work), variables, line)) {
      Run run = launched.finished();
      assertThat(run.err()).contains("no-such-scorer", "\tat dev.streamfit.");
      assertThat(run.out()).contains("-XX:+PrintCommandLineFlags");
    }
  }
}
