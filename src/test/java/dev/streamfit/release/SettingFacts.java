package dev.streamfit.release;

import dev.streamfit.api.ProxyHandler;
import dev.streamfit.io.StreamfitException;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Where the proxy reads each setting from. All mistakes are reported together, each with its
 * source, so one run with a wrong value in every place shows which places are read.
 */
final class SettingFacts {
  /** Wrong for every setting but the cache's folder, which other tests show to be read. */
  private static final String WRONG = "/no such/?";

  private SettingFacts() {}

  static SortedSet<String> read(Installation installation, Release release, Collection<String> keys)
      throws IOException {
    Map<String, String> byKey = new HashMap<>();
    Map<String, String> byVariable = new HashMap<>();
    for (String key : keys) {
      byKey.put(key, WRONG);
      byVariable.put(variable(key), WRONG);
    }
    // With --sign, no server starts even if nothing is found wrong.
    try (Launched launched = installation.start(release, byVariable, "serve --sign /film.mp4")) {
      release.writeJson("new/wrong.json", byKey);
      String ofFile =
          Invocation.run(release, "serve --sign /film.mp4 --config @/new/wrong.json").err();
      String ofHandler = handlerMistakes(release, byKey);
      String ofVariables = launched.finished().err();
      SortedSet<String> facts = new TreeSet<>();
      for (String key : keys) {
        if (ofVariables.contains(variable(key) + ": ")) {
          facts.add(key + " is read from " + variable(key));
        }
        if (ofFile.contains(" " + key + ": ")) {
          facts.add(key + " is read from the configuration file");
        }
        if (ofHandler.contains(" " + key + ": ")) {
          facts.add(key + " is read by ProxyHandler");
        }
      }
      return facts;
    }
  }

  private static String variable(String key) {
    return "STREAMFIT_" + key.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static String handlerMistakes(Release release, Map<String, String> wrong) {
    Map<String, String> settings = new HashMap<>(wrong);
    settings.put("cache-dir", release.file("new/handler-cache").toString());
    try {
      new ProxyHandler(settings).close();
      return "";
    } catch (StreamfitException e) {
      return " " + e.getMessage();
    }
  }
}
