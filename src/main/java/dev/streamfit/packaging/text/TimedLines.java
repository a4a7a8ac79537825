package dev.streamfit.packaging.text;

import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads SubRip and WebVTT files, which are both a line of times and then lines of text. */
final class TimedLines {
  /** Hours may be missing, and the fraction may be missing or follow a comma, a dot or a colon. */
  private static final String TIME = "-?\\d{1,4}(?:: ?\\d{1,2}){1,2}(?:[,.:] ?\\d{1,9})?";

  private static final Pattern TIMES =
      Pattern.compile(
          "[\\h\\uFEFF]*+(?:\\d{1,6}\\h++)?("
              + TIME
              + ")\\h*+[-\u2013\u2014]{1,3} ?>\\h*+("
              + TIME
              + ")(.*)");
  private static final Pattern SETTING =
      Pattern.compile("(?:line|position|size|align|vertical):[\\w%.,-]{1,30}");
  private static final Pattern NUMBER = Pattern.compile("[\\h\\uFEFF]*+\\d{1,9}\\h*");

  private TimedLines() {}

  static boolean isWebVtt(String text) {
    return text.stripLeading().startsWith("WEBVTT");
  }

  static List<Cue> read(String text) {
    List<String> lines = text.lines().toList();
    int[] starts =
        IntStream.range(0, lines.size())
            .filter(at -> TIMES.matcher(lines.get(at)).matches())
            .toArray();
    boolean webVtt = isWebVtt(text);
    List<Cue> cues = new ArrayList<>();
    for (int at = 0; at < starts.length; at++) {
      boolean last = at + 1 == starts.length;
      List<String> body = lines.subList(starts[at] + 1, last ? lines.size() : starts[at + 1]);
      Matcher times = TIMES.matcher(lines.get(starts[at]));
      if (times.matches()) {
        String settings =
            SETTING
                .matcher(times.group(3))
                .results()
                .limit(5)
                .map(MatchResult::group)
                .collect(Collectors.joining(" "));
        List<String> own =
            webVtt
                ? body.stream().takeWhile(line -> !line.isEmpty()).toList()
                : subRipText(body, last);
        cues.add(
            TaggedText.read(String.join("\n", own))
                .build(timeUs(times.group(1)), timeUs(times.group(2)), settings));
      }
    }
    return cues;
  }

  /** People leave empty lines inside a cue, so it ends only at the number of the next. */
  private static List<String> subRipText(List<String> body, boolean last) {
    int firstText = (int) body.stream().takeWhile(String::isBlank).count();
    for (int at = 0; at < body.size(); at++) {
      boolean beforeTimes = at + 1 == body.size() && !last;
      // What follows a number that stands apart is the next cue, even if its times are damaged.
      boolean apart = at > firstText && body.get(at - 1).isBlank();
      if ((beforeTimes || apart) && NUMBER.matcher(body.get(at)).matches()) {
        return body.subList(0, at);
      }
    }
    return body;
  }

  /** Reads {@code 1:02:03,5}, {@code 02:03.500} and the like. */
  static long timeUs(String time) {
    String[] fields = time.replaceAll("[ -]", "").split("[:,.]", -1);
    boolean hasFraction = fields.length == 4 || time.contains(",") || time.contains(".");
    long seconds = 0;
    for (int at = 0; at < fields.length - (hasFraction ? 1 : 0); at++) {
      seconds = 60 * seconds + Long.parseLong(fields[at]);
    }
    long fractionMs =
        hasFraction ? Long.parseLong((fields[fields.length - 1] + "00").substring(0, 3)) : 0;
    return time.startsWith("-") ? 0 : seconds * Times.US_PER_SECOND + 1000 * fractionMs;
  }
}
