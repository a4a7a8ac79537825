package dev.streamfit.proxy.jobs;

import dev.streamfit.io.Source;
import dev.streamfit.io.TextFiles;
import dev.streamfit.packaging.adapt.RenditionPlanner;
import dev.streamfit.packaging.adapt.SegmentTranscoder;
import dev.streamfit.packaging.adapt.VariableRatePlanner;
import dev.streamfit.packaging.adapt.WarmUp;
import dev.streamfit.picture.BitRate;
import dev.streamfit.proxy.http.Digests;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;

/**
 * The transcoder with the operator's profile.
 *
 * @param version changes with the profile, so that no entry made with another is served
 */
public record TranscodeEngine(Settings settings, String version) {
  /** Part of every cache key. It stays the same across releases, so that caches stay valid. */
  private static final String KEY_GENERATION = "0.1.0";

  public static TranscodeEngine withProfile(String profile) {
    Settings settings =
        Settings.of(new Target.TotalRate(BitRate.ofKbps(1000))).withProfile(profile);
    String coefficients =
        Files.isRegularFile(Path.of(profile)) ? TextFiles.read(Path.of(profile)) : profile;
    return new TranscodeEngine(settings, Digests.ofParts(KEY_GENERATION, coefficients));
  }

  /** See {@link WarmUp}. */
  public void warmUp(Source sample, BooleanSupplier unwanted) {
    WarmUp.run(sample, settings, unwanted);
  }

  public RenditionPlanner planner() {
    return new RenditionPlanner(settings);
  }

  public VariableRatePlanner variableRatePlanner() {
    return new VariableRatePlanner(settings);
  }

  public SegmentTranscoder transcoder() {
    return new SegmentTranscoder(settings);
  }
}
