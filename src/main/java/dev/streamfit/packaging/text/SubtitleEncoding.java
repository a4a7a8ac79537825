package dev.streamfit.packaging.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.io.TextFiles;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Tells a subtitle file's encoding. Mozilla's detector knows the East Asian ones. It takes every
 * Latin alphabet for Windows-1252 and knows no Arabic, so single bytes are judged by which
 * language's letters they spell.
 */
final class SubtitleEncoding {
  /** Chosen: some thousand lines, which is more than enough to tell. */
  private static final int SAMPLE_BYTES = 200_000;

  /**
   * What the language in the file's name adds to a share of letters. Chosen: it settles close calls
   * only.
   */
  private static final double NAMED_LANGUAGE_BONUS = 0.1;

  /**
   * Chosen: a script's commonest letters make up 70 to 85% of its text, and under half of anything
   * else.
   */
  private static final double MIN_COMMON_SHARE = 0.55;

  private static final String PUNCTUATION = "…‘’‚“”„–—«»°´\u00a0";

  /**
   * Languages, their encodings, and their letters beyond ASCII. Of equally good ones the first
   * wins.
   */
  private static final List<Alphabet> LATIN =
      Stream.of(
              "en,fr windows-1252 àâæçéèêëîïôœùûü",
              "es,gl,eu windows-1252 áéíñóúü¿¡ªº",
              "pt windows-1252 àáâãçéêíóôõúüªº",
              "de windows-1252 äöüßé",
              "it,ca windows-1252 àçèéìíïòóùúü·",
              "nl,af windows-1252 áéèêëíïóöúü",
              "sv,fi,da,no,nb,nn windows-1252 åäöæøé",
              "tr,az windows-1254 âçğıİîöşûü",
              "pl windows-1250,ISO-8859-2 ąćęłńóśźż",
              "cs windows-1250,ISO-8859-2 áčďéěíňóřšťúůýž",
              "sk windows-1250,ISO-8859-2 áäčďéíĺľňóôŕšťúýž",
              "hu windows-1250 áéíóöőúüű",
              "ro windows-1250 ăâîşţ",
              "hr,bs,sr,sl windows-1250,ISO-8859-2 čćđšž",
              "is,fo windows-1252 áæðéíóöøúýþ",
              "et windows-1257 äõöüšž",
              "lt windows-1257 ąčęėįšųūž",
              "lv windows-1257 āčēģīķļņšūž")
          .map(Alphabet::parse)
          .toList();

  /** The same for other scripts, with their commonest letters only. */
  private static final List<Alphabet> OTHER =
      Stream.of(
              "ru,uk,be,bg,sr,mk windows-1251,KOI8-R,IBM866,ISO-8859-5 оеаинтсрвлкмдуі",
              "el windows-1253,ISO-8859-7 αοτεινσςρκπμάέίό",
              "he windows-1255 יוהלארתמבשנ",
              "ar,fa,ur windows-1256 اليمونرتبهدأكع",
              "th x-windows-874 านรอกเงมยลวดทั่้ี")
          .map(Alphabet::parse)
          .toList();

  /** By the detector's names, the supersets that Windows really writes. */
  private static final Map<String, String> EAST_ASIAN =
      Map.of(
          "SHIFT_JIS",
          "windows-31j",
          "EUC-JP",
          "EUC-JP",
          "GB18030",
          "GB18030",
          "BIG5",
          "x-windows-950",
          "EUC-KR",
          "x-windows-949");

  private static final Map<String, List<String>> EAST_ASIAN_BY_LANGUAGE =
      Map.of(
          "ja",
          List.of("windows-31j", "EUC-JP"),
          "zh",
          List.of("GB18030", "x-windows-950"),
          "ko",
          List.of("x-windows-949"));

  private record Alphabet(List<String> languages, List<String> charsets, String letters) {
    static Alphabet parse(String row) {
      String[] fields = row.split(" ", -1);
      return new Alphabet(
          List.of(fields[0].split(",", -1)), List.of(fields[1].split(",", -1)), fields[2]);
    }
  }

  private record Guess(String charset, double share) {}

  private SubtitleEncoding() {}

  /** The text, without a byte-order mark. The language is a BCP 47 tag, or empty. */
  static String decode(byte[] bytes, String language) {
    return new String(bytes, charsetOf(bytes, Locale.forLanguageTag(language)))
        .replaceFirst("^\uFEFF+", "");
  }

  private static Charset charsetOf(byte[] bytes, Locale language) {
    Charset unicode = TextFiles.unicodeCharsetOf(bytes);
    if (!unicode.equals(UTF_8) || isMostlyUtf8(bytes)) {
      return unicode;
    }
    byte[] sample = linesBeyondAscii(bytes);
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(sample);
    detector.dataEnd();
    String detected = EAST_ASIAN.getOrDefault(String.valueOf(detector.getDetectedCharset()), "");
    List<String> named = EAST_ASIAN_BY_LANGUAGE.getOrDefault(language.getLanguage(), List.of());
    if (!named.isEmpty()) {
      boolean traditional =
          language.getScript().equals("Hant") || Set.of("TW", "HK").contains(language.getCountry());
      return Charset.forName(
          named.contains(detected) ? detected : named.get(traditional ? named.size() - 1 : 0));
    }
    if (isLatin(sample)) {
      return Charset.forName(best(LATIN, PUNCTUATION, sample, language).charset());
    }
    Guess other = best(OTHER, "", sample, language);
    return Charset.forName(
        detected.isEmpty() || other.share() >= MIN_COMMON_SHARE ? other.charset() : detected);
  }

  /**
   * A few bad bytes, as where two files were joined or one was cut, do not make it another
   * encoding.
   */
  private static boolean isMostlyUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    long bad = text.chars().filter(letter -> letter == '\uFFFD').count();
    return 5 * bad <= text.chars().filter(letter -> letter >= 0x80).count();
  }

  private static byte[] linesBeyondAscii(byte[] bytes) {
    String lines =
        new String(bytes, ISO_8859_1)
            .lines()
            .filter(line -> line.chars().anyMatch(letter -> letter >= 0x80))
            .collect(Collectors.joining("\n"));
    return lines.substring(0, Math.min(lines.length(), SAMPLE_BYTES)).getBytes(ISO_8859_1);
  }

  /** Accented letters stand among plain ones, while other scripts fill whole words. */
  private static boolean isLatin(byte[] sample) {
    int beyondAscii = 0;
    int inRuns = 0;
    int run = 0;
    for (byte each : sample) {
      run = each < 0 ? run + 1 : 0;
      beyondAscii += each < 0 ? 1 : 0;
      inRuns += run == 3 ? 3 : run > 3 ? 1 : 0;
    }
    return 2 * inRuns < beyondAscii;
  }

  private static Guess best(
      List<Alphabet> alphabets, String marks, byte[] sample, Locale language) {
    Guess best = new Guess("windows-1252", 0);
    for (Alphabet alphabet : alphabets) {
      double bonus =
          alphabet.languages().contains(language.getLanguage()) ? NAMED_LANGUAGE_BONUS : 0;
      for (String charset : alphabet.charsets()) {
        double share =
            bonus
                + shareOf(alphabet.letters() + marks, new String(sample, Charset.forName(charset)));
        best = share > best.share() ? new Guess(charset, share) : best;
      }
    }
    return best;
  }

  /**
   * How much of what lies beyond ASCII is these letters. A capital does not count after a small
   * letter.
   */
  private static double shareOf(String letters, String text) {
    int all = 0;
    int known = 0;
    char previous = ' ';
    for (int at = 0; at < text.length(); at++) {
      char letter = text.charAt(at);
      if (letter >= 0x80) {
        all++;
        boolean listed =
            letters.indexOf(letter) >= 0
                || (!Character.isLowerCase(previous)
                    && letters.indexOf(Character.toLowerCase(letter)) >= 0);
        known += listed ? 1 : 0;
      }
      previous = letter;
    }
    return (double) known / Math.max(1, all);
  }
}
