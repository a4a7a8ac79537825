package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * Compares what two builds offer, each told as lines of text. A line may be added but not lost.
 * Only demands on the user go the other way: they may be dropped, but not added to a known subject.
 */
final class Facts {
  private static final String DEMANDS = " demands ";

  private Facts() {}

  /** The subject has to be a line of its own too. */
  static String demand(String subject, String what) {
    return subject + DEMANDS + what;
  }

  static List<String> breaches(Collection<String> recorded, Collection<String> today) {
    Stream<String> lost =
        recorded.stream().filter(fact -> !fact.contains(DEMANDS) && !today.contains(fact));
    Stream<String> demanded =
        today.stream()
            .filter(fact -> fact.contains(DEMANDS) && !recorded.contains(fact))
            .filter(fact -> recorded.contains(fact.substring(0, fact.indexOf(DEMANDS))));
    return Stream.concat(lost.map(fact -> "lost: " + fact), demanded.map(fact -> "new: " + fact))
        .toList();
  }

  static void assertKept(String what, Collection<String> recorded, Collection<String> today) {
    assertThat(recorded).as("what is recorded of %s", what).isNotEmpty();
    assertThat(breaches(recorded, today)).as(what).isEmpty();
  }
}
