package dev.streamfit.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.proxy.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What a proxy showed that ran on the stored configuration and answered some requests.
 *
 * @param effects what its settings brought about; only the predicted quality, which may move, is a
 *     number
 * @param outputs what it gave its operator, by the name of the file under {@code outputs/}
 */
record ConfiguredProxy(JsonNode effects, Map<String, String> outputs) {
  private static final Pattern RATE = Pattern.compile("\\bkbps=(\\d+)");

  static ConfiguredProxy run(Installation installation, Release release, List<String> targets)
      throws IOException {
    try (Launched proxy =
        installation.start(release, Map.of(), "serve --json --config stored/config.json")) {
      String admin = proxy.address("admin");
      ObjectNode effects = Release.JSON.createObjectNode();
      for (String target : targets) {
        effects.set(
            target, effectsOn(Link.parse(target).get(proxy.address("url"), Link.FAST_KBPS)));
      }
      Rig.await(
          "a line for each request in the access log",
          () -> hasLines(accessLog(release), targets.size()));
      String accessLog = accessLog(release);
      Rig.await(
          "a segment made ahead", () -> metrics(admin).contains("\nstreamfit_prefetches_total"));
      String state = Rig.send("GET", admin + "/_streamfit/state").ok().text();
      for (String key : List.of("workers", "cache_cap_bytes", "rates")) {
        effects.put(key, Release.JSON.readTree(state).path(key).toString());
      }
      effects.put("cache-dir is used", Files.isDirectory(release.file("new/own-cache")));
      effects.put("has a dashboard", Rig.send("GET", admin + "/").status() == 200);
      return new ConfiguredProxy(
          effects,
          Map.of(
              "serve.json",
              proxy.announcement(),
              "access-log.jsonl",
              accessLog,
              "state.json",
              state,
              "metrics.prom",
              metrics(admin)));
    }
  }

  private static ObjectNode effectsOn(Rig.Answer answer) throws IOException {
    ObjectNode effects =
        Release.JSON.createObjectNode().put("status", String.valueOf(answer.status()));
    effects.put("readable by", answer.header("Access-Control-Allow-Origin"));
    if (answer.status() == 200) {
      effects.put("follows the link", answer.header("Cache-Control").contains("no-store"));
      RATE.matcher(answer.adaptation())
          .results()
          .forEach(rate -> effects.put("kbps", rate.group(1)));
    }
    if (answer.status() == 200 && answer.header("Content-Type").contains("json")) {
      // The origin's own rendition, which is there whatever the proxy adds.
      JsonNode top =
          Release.JSON
              .readTree(answer.text())
              .path("renditions")
              .valueStream()
              .max(Comparator.comparingInt(rendition -> rendition.path("bandwidth").asInt()))
              .orElseThrow();
      effects.set("quality", top.path("quality").path(0));
    }
    return effects;
  }

  private static boolean hasLines(String text, int count) {
    return text.endsWith("\n") && text.lines().count() >= count;
  }

  private static String accessLog(Release release) {
    return Launched.textOf(release.file("new/access.log"));
  }

  private static String metrics(String adminUrl) {
    return Rig.send("GET", adminUrl + "/metrics").ok().text();
  }
}
