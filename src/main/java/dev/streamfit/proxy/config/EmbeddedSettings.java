package dev.streamfit.proxy.config;

import dev.streamfit.io.Failures;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the settings of a proxy that runs inside another program's server. */
public final class EmbeddedSettings {
  /** Listening and TLS belong to that server. */
  private static final Set<Setting> SERVER_SETTINGS =
      Set.of(Setting.LISTEN, Setting.ADMIN, Setting.TLS_CERT, Setting.TLS_KEY);

  private EmbeddedSettings() {}

  /** Parses values as environment variables are parsed, and reports all mistakes together. */
  public static ProxyConfig parse(Map<String, String> textsByKey) {
    Map<String, String> unknown = new LinkedHashMap<>(textsByKey);
    Map<String, String> variables = new HashMap<>();
    for (Setting setting : Setting.values()) {
      if (!SERVER_SETTINGS.contains(setting) && unknown.containsKey(setting.key())) {
        variables.put(setting.variable(), unknown.remove(setting.key()));
      }
    }
    SettingValues values = SettingValues.gather(Map.of(), variables, null);
    ProxyConfig config = new ProxyConfig(values);
    List<String> mistakes = new ArrayList<>();
    unknown.keySet().forEach(key -> mistakes.add("a handler has no setting '" + key + "'"));
    values.mistakes().forEach(mistake -> mistakes.add(namedByKey(mistake)));
    if (!mistakes.isEmpty()) {
      throw Failures.usage(String.join("; ", mistakes));
    }
    return config;
  }

  private static String namedByKey(String mistake) {
    for (Setting setting : Setting.values()) {
      if (mistake.startsWith(setting.variable() + ":")) {
        return setting.key() + mistake.substring(setting.variable().length());
      }
    }
    return mistake;
  }
}
