package dev.streamfit.io;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Languages as files name them, and as manifests and menus do. */
public final class Languages {
  /** ISO 639-2's bibliographic codes, which Matroska uses and the JDK does not know. */
  private static final String BIBLIOGRAPHIC =
      "alb=sq arm=hy baq=eu bur=my chi=zh cze=cs dut=nl fre=fr geo=ka ger=de gre=el ice=is mac=mk mao=mi may=ms per=fa rum=ro slo=sk tib=bo wel=cy";

  private static final Pattern TAG = Pattern.compile("([a-z]{2,3})((?:-[a-z0-9]{2,8}){0,3})");
  private static final Map<String, String> SHORT_CODES = shortCodes();

  private Languages() {}

  private static Map<String, String> shortCodes() {
    Map<String, String> codes = new HashMap<>();
    for (String code : Locale.getISOLanguages()) {
      Locale locale = Locale.forLanguageTag(code);
      codes.put(locale.getISO3Language(), locale.getLanguage());
    }
    for (String pair : BIBLIOGRAPHIC.split(" ", -1)) {
      codes.put(pair.substring(0, 3), pair.substring(4));
    }
    return Map.copyOf(codes);
  }

  /**
   * The BCP 47 tag for a code such as {@code ger} or {@code pt_BR}; empty if it names no language.
   */
  public static String tagOf(String code) {
    Matcher parts = TAG.matcher(code.strip().toLowerCase(Locale.ROOT).replace('_', '-'));
    if (!parts.matches() || parts.group(1).equals("und") || parts.group(1).equals("unk")) {
      return "";
    }
    String language = SHORT_CODES.getOrDefault(parts.group(1), parts.group(1));
    return Locale.forLanguageTag(language + parts.group(2)).toLanguageTag();
  }

  /** In English. */
  public static String nameOf(String tag) {
    return Locale.forLanguageTag(tag).getDisplayName(Locale.ENGLISH);
  }
}
