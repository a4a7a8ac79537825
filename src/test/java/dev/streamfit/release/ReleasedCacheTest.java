package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.proxy.Rig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

/**
 * Starts today's proxy from a jar, as its users do, since the jar's version is in the cache's keys.
 */
class ReleasedCacheTest {
  @TempDir Path work;

  @EachRelease
  void serve_withAReleasesCacheNamedByVariables_hitsWithTheSameBytes(Release recorded)
      throws Exception {
    Release release = recorded.copyInto(work);
    Files.writeString(release.newFile("new/origin.json"), "{\"origin\": \"origin\"}");
    // The variables that no wrong value can show to be read.
    Map<String, String> variables =
        Map.of(
            "STREAMFIT_CACHE_DIR", "stored/cache",
            "STREAMFIT_CONFIG", "new/origin.json",
            "STREAMFIT_LOG_LEVEL", "INFO");
    String line = "serve --json --listen 0 --admin 0 --prefetch off --access-log off";
    try (Launched proxy = Installation.today().start(release, variables, line)) {
      for (CacheEntry entry : release.list("cache.json", CacheEntry.class)) {
        Rig.Answer answer = entry.link().get(proxy.address("url"), Link.SLOW_KBPS).ok();
        assertThat(answer.header("Cache-Status"))
            .as(
                "%s; a miss means that its key has changed, which a new version in pom.xml must not do",
                entry.link())
            .containsPattern("; hit\\b");
        assertThat(CacheEntry.of(entry.link(), answer)).isEqualTo(entry);
      }
      Rig.await("a line at the level INFO", () -> proxy.errors().contains(" INFO "));
    }
  }
}
