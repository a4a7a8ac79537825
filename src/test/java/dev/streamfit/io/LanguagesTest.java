package dev.streamfit.io;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguagesTest {
  @ParameterizedTest
  @CsvSource({
    "eng, en",
    "ger, de",
    "deu, de",
    "FRE, fr",
    "pt_br, pt-BR",
    "zh-hant, zh-Hant",
    "heb, he",
    "fil, fil",
    "und, ''",
    "'', ''",
    "'en\",X=1', ''"
  })
  void aFilesCode_becomesATagOrNothing(String code, String tag) {
    assertThat(Languages.tagOf(code)).isEqualTo(tag);
  }
}
