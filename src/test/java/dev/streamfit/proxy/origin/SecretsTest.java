package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Masking, apart from any socket. */
class SecretsTest {
  private final Secrets secrets =
      new Secrets(
          "key=Zq7%2FMARK%2B9&v=2&format=hls&sig=0x12345~abc9def&site=media.example.com",
          "me:Pw-MARK%401");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/a/?key=Zq7%2FMARK%2B9&v=2",
        "no such key: Zq7/MARK+9",
        "/login?next=%2Fa%3Fkey%3DZq7%252FMARK%252B9",
        "key=Zq7%2fMARK%2b9",
        "{\"key\":\"Zq7\\/MARK+9\"}",
        "http://me:Pw-MARK%401@origin/",
        "the password Pw-MARK@1 is wrong"
      })
  void mask_anySpellingOfACredential_hidesItAndKeepsTheLength(String text) {
    assertThat(secrets.mask(text)).doesNotContain("MARK").hasSameSizeAs(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0x12345~abc9def", "0x12345&#x7E;abc9def", "0x12345\\u007eabc9def"})
  void mask_anEscapeOfAnotherLanguage_hidesTheRunsAroundIt(String text) {
    assertThat(secrets.mask(text)).doesNotContain("12345", "abc9def");
    assertThat(secrets.restore(secrets.mask(text))).isEqualTo(text);
  }

  @Test
  void mask_aHostFromTheQuery_staysInLinks() {
    assertThat(secrets.mask("https://media.example.com/a?site=media.example.com"))
        .startsWith("https://media.example.com/a?site=___");
  }

  @Test
  void mask_anAuthorizationHeader_hidesItsToken() {
    String token = Base64.getEncoder().encodeToString("me:Pw-MARK@1".getBytes(UTF_8));

    assertThat(secrets.mask("Basic " + token)).isEqualTo("Basic " + "x".repeat(token.length()));
  }

  @Test
  void mask_aPlainValue_hidesItOnlyBehindItsName() {
    assertThat(secrets.mask("/hls/2.ts?dev=2&v=25&amp;v=2&format=hls"))
        .isEqualTo("/hls/2.ts?dev=2&v=25&amp;v=_&format=___");
  }

  @Test
  void mask_mediaWithAShortSpellingByChance_leavesItWhole() {
    assertThat(secrets.mask("\0\1?v=2\2")).isEqualTo("\0\1?v=2\2");
  }

  @Test
  void restore_aMaskedLink_givesTheOriginBackWhatItWrote() {
    String link = "/t/Zq7%2FMARK%2B9/v=2/a.ts?token=Zq7%2FMARK%2B9";

    assertThat(secrets.restore(secrets.mask(link))).isEqualTo(link);
    assertThat(secrets.restore(secrets.mask("/me/Pw-MARK@1/5.ts"))).isEqualTo("/me/Pw-MARK@1/5.ts");
  }

  @Test
  void withoutParameters_aMaskedQuery_keepsOnlyWhatIsNotConfigured() {
    assertThat(secrets.withoutParameters(secrets.mask("/a?v=3&key=Zq7%2FMARK%2B9&x&format=hls")))
        .isEqualTo("/a?v=3&x");
    assertThat(secrets.withoutParameters(secrets.mask("/a?v=2"))).isEqualTo("/a");
  }

  @Test
  void maskedStream_cutAnywhere_givesWhatMaskingTheWholeDoes() throws IOException {
    List<String> pieces =
        List.of(
            "key=Zq7%2FMARK%2B9",
            "Zq7",
            "v=2",
            "5",
            "&",
            "%26",
            " ",
            "format=hls",
            "Pw-MARK@1",
            "k",
            "0x12345~abc9def",
            "0x12345");
    Random random = new Random(12);
    for (int round = 0; round < 500; round++) {
      String text =
          random.ints(12, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
      InputStream trickle =
          new FilterInputStream(new ByteArrayInputStream(text.getBytes(UTF_8))) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
              return super.read(into, offset, 1 + random.nextInt(9));
            }
          };

      assertThat(new MaskedStream(trickle, secrets).readAllBytes())
          .asString()
          .as(text)
          .isEqualTo(secrets.mask(text));
    }
  }

  @Test
  void mask_aKeyOfPlainWords_leavesThoseWordsAlone() {
    String line = "#EXT-X-STREAM-INF:BANDWIDTH=680000";

    assertThat(new Secrets("key=MY-STREAM-680000", "").mask(line)).isEqualTo(line);
  }
}
