package dev.streamfit.study;

import dev.streamfit.io.Csv;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The accepted column names in tables of votes and scores, and how names in them are matched. */
final class VoteColumns {
  static final String VIDEO = "video|video name|file|file name|stimulus|clip|preferred";
  static final String VIEWER = "viewer|user|subject|observer|participant|rater";
  static final String SCORE = "score|rating|vote";
  static final String REFERENCE = "reference|ref";
  static final String PREFERRED = "preferred";
  static final String OTHER = "other";
  static final String SOURCE = "source|src";

  private static final String NUMBER = "[-+−]?[\\d.,]*\\d[\\d.,eE+-]*";

  private VoteColumns() {}

  /** The indices of the columns that hold numbers, except videos' names and {@code excluded}. */
  static List<Integer> numeric(Csv table, String excluded) {
    String[] names = String.join("|", VIDEO, REFERENCE, SOURCE, excluded).split("\\|", -1);
    Set<Integer> skipped = Stream.of(names).map(table::indexOf).collect(Collectors.toSet());
    return IntStream.range(0, table.columns().size())
        .filter(at -> !skipped.contains(at) && !table.columns().get(at).isEmpty())
        .filter(at -> table.rows().stream().anyMatch(row -> row.cell(at).matches(NUMBER)))
        .boxed()
        .toList();
  }

  /** A video's name without its folder, so that tables from different tools join. */
  static String fileName(String video) {
    return toNfc(video.substring(Math.max(video.lastIndexOf('/'), video.lastIndexOf('\\')) + 1));
  }

  /** Equal for the ways in which one viewer's name gets typed. */
  static String viewerKey(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }

  /** Composes accents, since file names from macOS have them decomposed. */
  static String toNfc(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
