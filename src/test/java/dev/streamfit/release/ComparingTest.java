package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules that tell an addition from a break. */
class ComparingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.json | {"a": [{"b": 1}]} | {"c": 0, "a": [{"b": 2, "d": 3}]} | true
          a.json | {"a": null}       | {"a": "text"}                     | true
          a.json | {"a": 1.5}        | {"a": 2}                          | true
          a.json | {"a": [{"b": 1}]} | {"a": [{"c": 1}]}                 | false
          a.json | {"a": null}       | {}                                | false
          a.json | {"a": 1}          | {"a": "1"}                        | false
          a.json | {"a": 1}          | {"a": 1.5}                        | false
          a.csv  | a,b               | a,b,c                             | true
          a.csv  | a,b               | a,c,b                             | false
          a.prom | streamfit_a{b="1"} 1 | streamfit_a{b="2",c="1"} 2     | true
          a.prom | streamfit_a{b="1"} 1 | streamfit_a{c="1"} 1           | false
          """)
  void compare_twoOutputs_allowsOnlyAdditions(
      String name, String recorded, String today, boolean kept) throws IOException {
    List<String> breaches =
        Facts.breaches(OutputFacts.of(name, recorded), OutputFacts.of(name, today));
    assertThat(breaches.isEmpty()).as("%s", breaches).isEqualTo(kept);
  }

  @Test
  void compare_newDemands_refusesThoseOfKnownSubjects() {
    List<String> recorded = List.of("old", Facts.demand("old", "dropped"));
    List<String> today =
        List.of("old", Facts.demand("old", "more"), "fresh", Facts.demand("fresh", "anything"));
    assertThat(Facts.breaches(recorded, today)).containsExactly("new: old demands more");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [{"a": 0}, {"a": 1.2, "b": 0}] | true
          [{"a": 2}]                     | false
          [{"b": 1}]                     | false
          []                             | false
          """)
  void compare_values_allowsAdditionsAndTheTolerance(String today, boolean kept)
      throws IOException {
    assertThat(
            Values.holds(Release.JSON.readTree(today), Release.JSON.readTree("[{\"a\": 1}]"), 0.5))
        .isEqualTo(kept);
  }
}
