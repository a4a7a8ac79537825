package dev.streamfit.proxy.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.io.StreamfitException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings' texts from all sources, and the mistakes found in them so far. */
public final class SettingValues {
  private static final int FILE_VERSION = 1;
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{1,9}(?:\\.\\d{1,9}|,\\d{1,2})?)\\s*(ms|s|m|min|h|d)?", Pattern.CASE_INSENSITIVE);

  private final Map<Setting, Given> given = new EnumMap<>(Setting.class);
  private final List<String> mistakes = new ArrayList<>();

  private record Given(String where, List<String> texts) {}

  private SettingValues() {}

  /** Flags win over the environment, and the environment over the file. */
  public static SettingValues gather(
      Map<Setting, List<String>> flags, Map<String, String> environment, @Nullable Path file) {
    SettingValues values = new SettingValues();
    if (file != null) {
      values.readFile(file);
    }
    for (Setting setting : Setting.values()) {
      String text = environment.getOrDefault(setting.variable(), "").strip();
      if (!text.isEmpty()) {
        // White space before a prefix separates origins.
        boolean several = setting == Setting.ORIGIN;
        List<String> texts = several ? List.of(text.split("\\s+(?=/\\S*=)", -1)) : List.of(text);
        values.given.put(setting, new Given(setting.variable(), texts));
      }
    }
    flags.forEach((flag, texts) -> values.given.put(flag, new Given("--" + flag.key(), texts)));
    return values;
  }

  private void readFile(Path file) {
    JsonNode root;
    try {
      root = Json.read(file);
    } catch (StreamfitException e) {
      mistakes.add(e.getMessage());
      return;
    }
    if (!root.isObject()) {
      mistakes.add(file + ": must hold one JSON object");
    }
    for (Map.Entry<String, JsonNode> field : root.properties()) {
      String key = field.getKey().strip();
      JsonNode value = field.getValue();
      Optional<Setting> setting =
          Stream.of(Setting.values())
              .filter(each -> letters(each.key()).equals(letters(key)))
              .findFirst();
      if (letters(key).equals("version")) {
        if (value.asDouble() != FILE_VERSION) {
          mistakes.add(
              "%s: version %s is not known; this is version %s"
                  .formatted(file, value.asText(), FILE_VERSION));
        }
      } else if (setting.isEmpty()) {
        mistakes.add(file + ": there is no setting '" + key + "'");
      } else if (value.isObject()) {
        mistakes.add(file + ": " + key + ": must be a text, a number or a list");
      } else if (!value.isNull()) {
        List<String> texts = new ArrayList<>();
        (value.isArray() ? value : Json.array().add(value))
            .forEach(each -> texts.add(textOf(each)));
        given.put(setting.get(), new Given(file + ": " + key, texts));
      }
    }
  }

  private static String letters(String key) {
    return key.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
  }

  private static String textOf(JsonNode value) {
    if (value.isBoolean()) {
      return value.booleanValue() ? "on" : "off";
    }
    return value.canConvertToExactIntegral() ? Long.toString(value.longValue()) : value.asText();
  }

  /** The setting's value. After a mistake it is {@code fallback}, so that checking can go on. */
  <T> T read(Setting setting, Function<String, T> parser, T fallback) {
    Given found = given.get(setting);
    String text = found == null ? setting.defaultText() : String.join(",", found.texts()).strip();
    return text.isEmpty() ? fallback : parse(setting, text, parser).orElse(fallback);
  }

  /** As {@link #read}, for a setting that may be turned off. */
  <T> T readOrOff(Setting setting, Function<String, T> parser, T off) {
    return read(setting, text -> isOff(text) ? off : parser.apply(text), off);
  }

  static boolean isOff(String text) {
    return text.matches("(?i)off|none|false|no");
  }

  /** The values of a setting that may be repeated. */
  <T> List<T> readEach(Setting setting, Function<String, T> parser) {
    List<String> texts = given.getOrDefault(setting, new Given("", List.of())).texts();
    return texts.stream().flatMap(text -> parse(setting, text.strip(), parser).stream()).toList();
  }

  private <T> Optional<T> parse(Setting setting, String text, Function<String, T> parser) {
    try {
      return Optional.of(parser.apply(text));
    } catch (IllegalArgumentException | StreamfitException e) {
      reject(setting, String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  boolean has(Setting setting) {
    return given.containsKey(setting);
  }

  void reject(Setting setting, String why) {
    Given found = given.get(setting);
    mistakes.add((found == null ? "--" + setting.key() : found.where()) + ": " + why);
  }

  /** One line for each mistake. */
  public List<String> mistakes() {
    return List.copyOf(mistakes);
  }

  /**
   * Reads a time such as {@code 500ms}, {@code 20s} or {@code 2h}. A bare number counts seconds.
   *
   * @throws IllegalArgumentException with a message for the person who wrote it
   */
  public static Duration parseTime(String text) {
    Matcher time = TIME.matcher(text.strip());
    double count = time.matches() ? Double.parseDouble(time.group(1).replace(',', '.')) : 0;
    if (count < 0.001) {
      throw new IllegalArgumentException("'" + text + "' is not a time; write it like 20s or 2h");
    }
    long unitMs =
        switch (Objects.toString(time.group(2), "s").toLowerCase(Locale.ROOT)) {
          case "ms" -> 1;
          case "s" -> 1000;
          case "h" -> 3_600_000;
          case "d" -> 86_400_000;
          default -> 60_000;
        };
    return Duration.ofMillis((long) Math.ceil(count * unitMs));
  }
}
