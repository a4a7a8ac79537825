package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An origin's configured query and credentials, in the spellings in which it may repeat them. Each
 * has a mask of its own length, so that masking changes no length or offset in a response.
 */
public final class Secrets {
  static final Secrets NONE = new Secrets("", "");

  /** Enough to see a {@code %26} or JSON's escape for {@code &} before a spelling. */
  static final int CONTEXT_CHARS = 6;

  /** A chosen floor: shorter texts occur by chance in media, and would have equal masks. */
  private static final int MIN_DISTINCT_CHARS = 6;

  /** A chosen length, from which a value counts as a credential whatever its name. */
  private static final int MIN_TOKEN_CHARS = 12;

  private static final Pattern CREDENTIAL_NAME =
      Pattern.compile(
          "(?i).*(key|token|secret|sig|auth|pass|pwd|cred|hmac|hash|session|ticket|jwt).*");
  private static final Pattern ALPHANUMERIC_RUN = Pattern.compile("[A-Za-z0-9]{6,}");

  /** A value that is a host or a URL is no credential, and links need it unmasked. */
  private static final Pattern HOST_OR_URL =
      Pattern.compile("https?(:|%3[Aa])[^?@]*|([a-z0-9-]+\\.)+[a-z]{2,}");

  private static final Pattern ESCAPE = Pattern.compile("%[0-9A-Fa-f]{2}");
  private static final Pattern ENDS_IN_ESCAPE =
      Pattern.compile("(?s).*(%[0-9A-Fa-f]{2}|\\\\u[0-9A-Fa-f]{4})");
  private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0e-\\x1a]");

  private final List<Spelling> spellings = new ArrayList<>();
  private final Map<String, String> masksByName = new HashMap<>();
  private final Map<String, String> restorable = new LinkedHashMap<>();
  private final Map<String, String> restorablePairs = new HashMap<>();
  private final Set<String> maskedParameters = new HashSet<>();

  /**
   * Text has one character for each byte.
   *
   * @param wholeWord whether it counts only with no letter or digit on either side
   */
  private record Spelling(String text, String mask, boolean wholeWord) {}

  /** Both are percent-encoded, as in the origin's URL. Either may be empty. */
  Secrets(String query, String userInfo) {
    for (String parameter : query.split("&", -1)) {
      int equals = parameter.indexOf('=');
      if (equals < parameter.length() - 1) {
        addParameter(parameter.substring(0, equals + 1), parameter.substring(equals + 1));
      }
    }
    if (!userInfo.isEmpty()) {
      addCredentials(userInfo);
    }
    spellings.sort(Comparator.comparingInt((Spelling each) -> each.text().length()).reversed());
  }

  /** A value such as {@code hls} also means other things, so it is masked only behind its name. */
  private void addParameter(String nameAndEquals, String value) {
    boolean credential =
        (CREDENTIAL_NAME.matcher(nameAndEquals).matches() || nameAndEquals.isEmpty())
            ? value.length() >= MIN_DISTINCT_CHARS
            : (value.length() >= MIN_TOKEN_CHARS && !HOST_OR_URL.matcher(value).matches());
    String valueMask = nextMask(Math.max(MIN_DISTINCT_CHARS, value.length()));
    restorable.put(valueMask, value);
    masksByName.put(nameAndEquals.replace("=", ""), valueMask);
    maskedParameters.add(nameAndEquals + valueMask);
    if (credential) {
      for (String text : spellingsAndRunsOf(value)) {
        maskedParameters.add(
            nameAndEquals
                + addRestorable(text, text.equals(value) ? valueMask : nextMask(text.length())));
      }
    } else if (!nameAndEquals.isEmpty()) {
      for (String text : spellingsOf(value)) {
        String mask = "_".repeat(text.length());
        for (String name : spellingsOf(nameAndEquals)) {
          spellings.add(new Spelling(name + text, name + mask, true));
        }
        restorablePairs.putIfAbsent(nameAndEquals + mask, nameAndEquals + text);
        maskedParameters.add(nameAndEquals + mask);
      }
    }
  }

  /** Returns the mask. */
  private String addRestorable(String text, String mask) {
    restorable.put(mask, text);
    spellings.add(new Spelling(text, mask, text.length() < MIN_DISTINCT_CHARS));
    return mask;
  }

  private void addCredentials(String userInfo) {
    Set<String> texts = spellingsOf(userInfo);
    texts.addAll(spellingsOf(basicToken(userInfo).replace("=", "").replace("+", "%2B")));
    String password = userInfo.substring(userInfo.indexOf(':') + 1);
    // Masking a plain word wherever it stands would break the streams that have it in their names.
    if (password.length() >= MIN_TOKEN_CHARS
        || (password.length() >= MIN_DISTINCT_CHARS && !password.matches("[a-z]+"))) {
      spellingsAndRunsOf(password).forEach(text -> addRestorable(text, nextMask(text.length())));
    }
    for (String text : texts) {
      spellings.add(
          new Spelling(text, "x".repeat(text.length()), text.length() < MIN_DISTINCT_CHARS));
    }
  }

  /** What follows {@code Basic} in an {@code Authorization} header. */
  static String basicToken(String userInfo) {
    return Base64.getEncoder().encodeToString(Urls.decode(userInfo).getBytes(UTF_8));
  }

  private String nextMask(int length) {
    String start = "_" + Integer.toString(restorable.size(), Character.MAX_RADIX) + "x";
    return (start + "_".repeat(length)).substring(0, length);
  }

  /** Escapes differ in every language, but all of them leave letters and digits alone. */
  private static Set<String> spellingsAndRunsOf(String written) {
    Set<String> texts = spellingsOf(written);
    ALPHANUMERIC_RUN
        .matcher(Urls.decode(written))
        .results()
        .map(MatchResult::group)
        // A plain word or number, such as STREAM, may be part of a manifest's syntax.
        .filter(run -> !run.matches("[A-Za-z]{1,15}|\\d{1,11}"))
        .forEach(texts::add);
    return texts;
  }

  /** As written, decoded, and encoded again for a URL, for HTML or XML, and for JSON. */
  private static Set<String> spellingsOf(String written) {
    Set<String> texts = new LinkedHashSet<>();
    for (String text : List.of(written, Urls.decode(written), URLDecoder.decode(written, UTF_8))) {
      String encoded = URLEncoder.encode(text, UTF_8);
      Stream.of(
              text,
              encoded,
              encoded.replace("+", "%20"),
              ESCAPE.matcher(encoded).replaceAll(found -> found.group().toLowerCase(Locale.ROOT)),
              text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"),
              text.replace("/", "\\/"))
          .forEach(each -> texts.add(new String(each.getBytes(UTF_8), ISO_8859_1)));
    }
    return texts;
  }

  boolean isEmpty() {
    return spellings.isEmpty();
  }

  int longestChars() {
    return isEmpty() ? 0 : spellings.get(0).text().length();
  }

  /** Whether bytes, as one character each, could be text. Media has control codes everywhere. */
  static boolean isText(String bytes) {
    return !CONTROL.matcher(bytes).find();
  }

  public String mask(String text) {
    return mask(text, true);
  }

  /** Unless the text has {@code ended}, a word at its end may go on, and is not yet a match. */
  String mask(String text, boolean ended) {
    StringBuilder masked = null;
    for (Spelling each : spellings) {
      int length = each.text().length();
      int first = text.indexOf(each.text());
      boolean coincidence = first >= 0 && length < MIN_DISTINCT_CHARS && !isText(text);
      for (int at = coincidence ? -1 : first;
          at >= 0;
          at = text.indexOf(each.text(), at + length)) {
        boolean covered = masked != null && !masked.substring(at, at + length).equals(each.text());
        if (!covered && (!each.wholeWord() || standsAlone(text, at, at + length, ended))) {
          masked = masked == null ? new StringBuilder(text) : masked;
          masked.replace(at, at + length, each.mask());
        }
      }
    }
    return masked == null ? text : masked.toString();
  }

  private static boolean standsAlone(String text, int start, int end, boolean ended) {
    boolean opens =
        start == 0
            || !isWordChar(text.charAt(start - 1))
            || ENDS_IN_ESCAPE
                .matcher(text.substring(Math.max(0, start - CONTEXT_CHARS), start))
                .matches();
    return opens && (end == text.length() ? ended : !isWordChar(text.charAt(end)));
  }

  private static boolean isWordChar(char letter) {
    return Character.isLetterOrDigit(letter) || letter == '_' || letter == '-';
  }

  /** How many characters at a text's end could be the start of a spelling. */
  int partialMatchChars(String text) {
    for (int length = Math.min(text.length(), longestChars()); length > 0; length--) {
      for (Spelling each : spellings) {
        if (each.text().regionMatches(0, text, text.length() - length, length)) {
          return length;
        }
      }
    }
    return 0;
  }

  /** For a URL or a cookie on its way back to the origin, which needs the values that it wrote. */
  String restore(String text) {
    String restored = text;
    for (Map.Entry<String, String> each : restorable.entrySet()) {
      if (each.getKey().length() >= MIN_DISTINCT_CHARS) {
        restored = restored.replace(each.getKey(), each.getValue());
      }
    }
    for (Map.Entry<String, String> each : restorablePairs.entrySet()) {
      restored =
          restored.replaceAll(
              "(?<![\\w-])" + Pattern.quote(each.getKey()) + "(?![\\w-])",
              Matcher.quoteReplacement(each.getValue()));
    }
    return restored;
  }

  /** The URL without the masked parameters of the query, which every request gets anyway. */
  String withoutParameters(String url) {
    int mark = url.indexOf('?');
    if (mark < 0 || maskedParameters.isEmpty()) {
      return url;
    }
    return Urls.withParameters(
        url.substring(0, mark),
        Stream.of(url.substring(mark + 1).split("&", -1))
            .filter(parameter -> !maskedParameters.contains(parameter))
            .collect(Collectors.joining("&")));
  }

  /** For each parameter of the query, a text that {@link #restore} turns into its value. */
  public Map<String, String> masksByName() {
    return masksByName;
  }
}
