package dev.streamfit.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "600k|600000",
        "1.5M|1500000",
        "600kbps|600000",
        "600000|600000",
        "600 kbit/s|600000",
        "1,5m|1500000",
        "2 Mb/s|2000000",
        ".5M|500000"
      })
  void parseRate_asPeopleWriteIt_givesBitsPerSecond(String text, long bitsPerSecond) {
    assertThat(BitRate.parse(text).bitsPerSecond()).isEqualTo(bitsPerSecond);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fast|not a bit rate",
        "-5k|not a bit rate",
        "NaN|not a bit rate",
        "0|between 1k",
        "600|did you mean 600k",
        "9G|between 1k",
        "1,500k|1500 or 1.500"
      })
  void parseRate_senseless_isRefusedWithItsCause(String text, String cause) {
    assertThatThrownBy(() -> BitRate.parse(text)).hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({
    "8MB,8000000",
    "8MiB,8388608",
    "8m,8000000",
    "0.57 MB,570000",
    "500KiB,512000",
    "1234,1234",
    "1GB,1000000000"
  })
  void parseSize_decimalOrBinaryUnits_givesBytes(String text, long bytes) {
    assertThat(ByteSize.parse(text).bytes()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({"161,121,1,160x120", "1280,720,0.6667,854x480", "3,3,0.1,2x2"})
  void scaled_anyFactor_isEvenAndNeverLarger(
      int width, int height, double factor, String expected) {
    assertThat(new Size(width, height).scaled(factor)).hasToString(expected);
  }
}
