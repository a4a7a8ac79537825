package dev.streamfit.packaging.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SidecarNameTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      film.srt                  | ''      | Subtitles
      FILM.EN.SRT               | en      | English
      film.mkv.ger.ass          | de      | German
      film.eng.forced.srt       | en      | English (forced)
      film.Français.vtt         | fr      | French
      film.pt-BR.sdh.srt        | pt-BR   | Portuguese (Brazil) (SDH)
      film_pt_br.srt            | pt-BR   | Portuguese (Brazil)
      film.hi.srt               | hi      | Hindi
      film.en.hi.srt            | en      | English (SDH)
      film.cht.srt              | zh-Hant | Chinese (Traditional)
      film.Commentary.en.srt    | en      | English (Commentary)
      film.old.srt              | ''      | old
      Subs/2_English.srt        | en      | English
      """)
  void readsLanguageAndKindFromTheName(String path, String language, String name) {
    TextTrack track = SidecarName.describe(path, "film.mkv");
    assertThat(track.language()).isEqualTo(language);
    assertThat(track.name()).isEqualTo(name);
    assertThat(track.forced()).isEqualTo(name.contains("forced"));
    assertThat(track.describesSound()).isEqualTo(name.contains("SDH"));
  }

  @ParameterizedTest
  @CsvSource({
    "film.srt,true",
    "Film.3.en.srt,true",
    "film - English.srt,true",
    "film.2.srt,false",
    "film.2.en.srt,false",
    "film 2.srt,false",
    "film 3.en.srt,false",
    "filmde.srt,false",
    "other.srt,false"
  })
  void leavesAnotherFilmItsOwn(String name, boolean belongs) {
    assertThat(
            SidecarName.belongsTo(
                name, "film.mkv", List.of("film.mkv", "film.mp4", "film.2.mkv", "film 2.mkv")))
        .isEqualTo(belongs);
  }
}
