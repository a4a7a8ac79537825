package dev.streamfit.proxy.pages;

import dev.streamfit.io.VideoNames;
import dev.streamfit.proxy.http.Request;
import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Sorts names as people do: "Part 2" before "part 10", and "É" with "e". */
final class NaturalOrder {
  private static final Pattern NUMBER = Pattern.compile("0*(\\d+)");
  private static final Pattern ACCENTS = Pattern.compile("\\p{M}+");

  private NaturalOrder() {}

  static <T> List<T> sort(Collection<T> items, Function<T, String> name) {
    return items.stream()
        .map(item -> Map.entry(key(name.apply(item)), item))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Each number is led by its length. The extension only breaks ties, so "A" precedes "A 2". */
  private static String key(String name) {
    int dot = name.lastIndexOf('.');
    boolean video = dot > 0 && VideoNames.isVideoExtension(Request.extensionOf(name));
    String stem = Normalizer.normalize(video ? name.substring(0, dot) : name, Normalizer.Form.NFKD);
    String plain = ACCENTS.matcher(stem).replaceAll("").toLowerCase(Locale.ROOT);
    return NUMBER
            .matcher(plain)
            .replaceAll(number -> (1000 + number.group(1).length()) + number.group(1))
        + "\0"
        + name;
  }
}
