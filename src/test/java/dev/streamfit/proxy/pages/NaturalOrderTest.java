package dev.streamfit.proxy.pages;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class NaturalOrderTest {
  @Test
  void sort_goesByNumbersAndIgnoresCaseAndAccents() {
    List<String> wanted =
        List.of(
            "2.mkv",
            "10.mkv",
            "99999999999999999999999.mkv",
            "Alien.mkv",
            "alien 2.mkv",
            "Élan.mp4",
            "end.mp4",
            "S1E2.ts",
            "s01e03.ts",
            "S1E10.ts",
            "Season 1.5",
            "Season 1.10");
    List<String> shuffled = new ArrayList<>(wanted);
    Collections.reverse(shuffled);
    assertThat(NaturalOrder.sort(shuffled, name -> name)).isEqualTo(wanted);
  }
}
