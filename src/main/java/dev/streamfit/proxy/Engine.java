package dev.streamfit.proxy;

import dev.streamfit.adapt.Settings;
import dev.streamfit.adapt.Target;
import dev.streamfit.io.TextFiles;
import dev.streamfit.picture.BitRate;
import dev.streamfit.proxy.segment.Follow;
import dev.streamfit.proxy.segment.Planner;
import dev.streamfit.proxy.segment.Recutter;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The transcoder with the operator's profile.
 *
 * @param version changes with the profile, and so retires what another one cached
 */
record Engine(Settings settings, String version) {
  /**
   * Part of every key in the cache. It stays as it is from release to release, so that their caches
   * do.
   */
  private static final String KEY_GENERATION = "0.1.0";

  static Engine withProfile(String profile) {
    Settings settings =
        Settings.of(new Target.TotalRate(BitRate.ofKbps(1000))).withProfile(profile);
    String coefficients =
        Files.isRegularFile(Path.of(profile)) ? TextFiles.read(Path.of(profile)) : profile;
    return new Engine(settings, Digests.ofParts(KEY_GENERATION, coefficients));
  }

  Planner planner() {
    return new Planner(settings);
  }

  Follow follow() {
    return new Follow(settings);
  }

  Recutter recutter() {
    return new Recutter(settings);
  }
}
