package dev.streamfit.testing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.TempFolder;
import java.nio.file.Files;
import java.nio.file.Path;

/** A program with libvmaf, as an outside witness for the metrics. */
public final class Libvmaf {
  private Libvmaf() {}

  /** The ffprobe that the judge beside the checkout installs. Without one, the test is skipped. */
  public static Path program() {
    String cache =
        System.getenv().getOrDefault("XDG_CACHE_HOME", System.getProperty("user.home") + "/.cache");
    Path program = Path.of(cache, "streamfit-judge", "package", "ffprobe");
    Fork.inTurn(
        () -> {
          if (!Files.isExecutable(program)) {
            Witness.run(Shared.path("bin/judge"), "setup");
          }
        });
    return program;
  }

  /**
   * Runs libvmaf on two files that are in step, with {@code options} for its filter, and returns
   * its log.
   */
  public static JsonNode score(Path reference, Path distorted, String options) {
    try (TempFolder scratch = new TempFolder()) {
      Path log = scratch.file("log.json");
      String graph =
          "movie="
              + distorted
              + ",settb=1/25,setpts=N[d];movie="
              + reference
              + ",settb=1/25,setpts=N[r];[d][r]libvmaf=shortest=1:n_threads="
              + Runtime.getRuntime().availableProcessors()
              + ":log_fmt=json:log_path="
              + log
              + options;
      Witness.run(
          program(), "-v", "error", "-f", "lavfi", "-i", graph, "-show_entries", "frame=pts");
      return Json.read(log);
    }
  }
}
